import { useForm } from "react-hook-form";
import type { FullProduct, FullTier, KeyType } from "@/api";
import { Field } from "@/components/Field";
import { Select } from "@/components/Select";
import { TextField } from "@/components/TextField";
import { EditorDialog } from "../EditorDialog";
import { NamedValues } from "./NamedValues";
import { ProductFields } from "./ProductFields";
import { SeatFields } from "./SeatFields";
import { TermFields } from "./TermFields";
import { fromTier, toTier } from "./values";

const KEY_TYPES: KeyType[] = ["API", "SCRIPT", "PLUGIN", "SAAS", "THEME", "CONSULT"];

const ERROR_FIELDS = {
  features: "lists.features",
  limits: "lists.limits",
  quotas: "lists.quotas",
  term: "term.count",
  updates_term: "updates_term.count",
} as const;

interface TierDialogProps {
  tier?: FullTier;
  products: FullProduct[];
  onClose: () => void;
}

export function TierDialog({ tier, products, onClose }: TierDialogProps) {
  const form = useForm({ defaultValues: fromTier(tier) });
  return (
    <EditorDialog
      size="lg"
      noun="tier"
      name={tier?.name}
      form={form}
      errorFields={ERROR_FIELDS}
      toEdit={(values) => ({ type: "tier", was: tier ?? null, now: toTier(values) })}
      onClose={onClose}
    >
      <div className="grid grid-cols-3 gap-3">
        <TextField name="name" label="Name" />
        <TextField
          name="key"
          label="Key"
          mono
          readOnly={Boolean(tier)}
          hint="Licenses refer to it. It never changes."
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
        <ProductFields products={products} />
        <TermFields />
        <SeatFields />
        <NamedValues list="features" />
        <NamedValues list="limits" />
        <NamedValues list="quotas" />
      </div>
    </EditorDialog>
  );
}
