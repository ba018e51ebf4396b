import { CopyPlus } from "lucide-react";
import { useForm } from "react-hook-form";
import type { FullCatalog, FullTier, KeyType } from "@/api";
import { Button } from "@/components/Button";
import { Field } from "@/components/Field";
import { Select } from "@/components/Select";
import { EditorDialog } from "../EditorDialog";
import { NameAndCode } from "../NameAndCode";
import type { Open } from "../task";
import { NamedValues } from "./NamedValues";
import { ProductFields } from "./ProductFields";
import { SaleFields } from "./SaleFields";
import { SeatFields } from "./SeatFields";
import { TermFields } from "./TermFields";
import { copyOfTier, fromTier, toEdit } from "./values";

const KEY_TYPES: KeyType[] = ["API", "SCRIPT", "PLUGIN", "SAAS", "THEME", "CONSULT"];

const ERROR_FIELDS = {
  code: "newProduct.code",
  features: "lists.features",
  limits: "lists.limits",
  quotas: "lists.quotas",
  term: "term.count",
  updates_term: "updates_term.count",
} as const;

interface TierDialogProps {
  tier?: FullTier;
  /** A new tier starts from this one. */
  copyOf?: FullTier;
  catalog: FullCatalog;
  open: Open;
  onClose: () => void;
}

export function TierDialog({ tier, copyOf, catalog, open, onClose }: TierDialogProps) {
  const keys = catalog.tiers.map(({ key }) => key);
  const form = useForm({ defaultValues: fromTier(copyOf ? copyOfTier(copyOf, keys) : tier) });
  const duplicate = tier && !form.formState.isDirty && (
    <Button variant="ghost" icon={CopyPlus} className="-ml-2" onClick={() => open({ type: "tier", copyOf: tier })}>
      Duplicate
    </Button>
  );
  return (
    <EditorDialog
      size="lg"
      noun="tier"
      name={tier?.name}
      description={copyOf && `A copy of ${copyOf.name}, without its licenses or Stripe ids.`}
      aside={duplicate}
      form={form}
      errorFields={ERROR_FIELDS}
      toEdit={(values) => toEdit(values, tier)}
      onClose={onClose}
    >
      <div className="grid grid-cols-3 gap-3">
        <NameAndCode
          name={{ name: "name", label: "Name" }}
          code={{ name: "key", label: "Key", hint: "Licenses refer to it. It never changes." }}
          taken={tier ? undefined : keys}
        />
        <Field label="Key type" hint="The type word in a structured key.">
          <Select {...form.register("key_type")}>
            {KEY_TYPES.map((type) => (
              <option key={type}>{type}</option>
            ))}
          </Select>
        </Field>
      </div>
      <div className="flex flex-col divide-y border-t *:py-3.5 *:last:pb-0">
        <ProductFields products={catalog.products} isNew={!tier} />
        <TermFields />
        <SeatFields />
        <NamedValues list="features" />
        <NamedValues list="limits" />
        <NamedValues list="quotas" />
        <SaleFields />
      </div>
    </EditorDialog>
  );
}
