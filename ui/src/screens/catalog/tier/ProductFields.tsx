import { useController, useFormContext, useWatch } from "react-hook-form";
import type { FullProduct } from "@/api";
import { Checkbox } from "@/components/Checkbox";
import { Section } from "@/components/Section";
import type { TierValues } from "./values";

export function ProductFields({ products }: { products: FullProduct[] }) {
  const { control, register } = useFormContext<TierValues>();
  const every = useWatch({ control, name: "everyProduct" });
  const { value: held, onChange } = useController({ control, name: "products" }).field;
  const all = <Checkbox label="Every product, future ones too" {...register("everyProduct")} />;
  return (
    <Section level={3} title="Products" actions={all}>
      {products.length === 0 && <p className="text-muted">The catalog has no products.</p>}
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
