import { useController, useFormContext, useWatch } from "react-hook-form";
import type { FullProduct } from "@/api";
import { Checkbox } from "@/components/Checkbox";
import { Section } from "@/components/Section";
import { NameAndCode } from "../NameAndCode";
import type { TierValues } from "./values";

export function ProductFields({ products, isNew }: { products: FullProduct[]; isNew: boolean }) {
  const { control, register } = useFormContext<TierValues>();
  const every = useWatch({ control, name: "everyProduct" });
  const { value: held, onChange } = useController({ control, name: "products" }).field;
  const all = <Checkbox label="Every product, future ones too" {...register("everyProduct")} />;
  return (
    <Section level={3} title="Products" actions={all}>
      {products.length === 0 && !isNew && <p className="text-muted">The catalog has no products.</p>}
      {products.length === 0 && isNew && (
        <div className="grid grid-cols-3 gap-3">
          <NameAndCode
            name={{
              name: "newProduct.name",
              label: "Product name",
              hint: "What you ship. It is added too.",
              optional: true,
            }}
            code={{ name: "newProduct.code", label: "Product code", hint: "Sites ask for it. It never changes." }}
            taken={[]}
          />
        </div>
      )}
      <div className="grid grid-cols-3 gap-x-3 gap-y-1 empty:hidden">
        {products.map(({ code, name, archived }) => (
          <Checkbox
            key={code}
            label={archived ? `${name} (archived)` : name}
            disabled={every}
            checked={every || held.includes(code)}
            onChange={({ target }) =>
              onChange(target.checked ? [...held, code] : held.filter((other) => other !== code))
            }
          />
        ))}
      </div>
    </Section>
  );
}
