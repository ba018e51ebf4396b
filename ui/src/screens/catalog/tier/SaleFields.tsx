import { useFormContext } from "react-hook-form";
import { Checkbox } from "@/components/Checkbox";
import { Section } from "@/components/Section";
import { TextareaField } from "@/components/TextareaField";
import { TextField } from "@/components/TextField";
import type { TierValues } from "./values";

export function SaleFields() {
  const { register } = useFormContext<TierValues>();
  return (
    <Section level={3} title="Selling">
      <div className="grid grid-cols-2 gap-3">
        <TextareaField
          mono
          optional
          rows={2}
          name="stripe"
          label="Stripe ids"
          placeholder="price_…, prod_… or plink_…"
          hint="The prices, products and payment links that sell it."
        />
        <TextField
          optional
          name="renew_url"
          label="Renewal link"
          placeholder="https://shop.example.com/renew"
          hint="For mails and the customer’s page. It may hold {license_id}."
        />
        <Checkbox
          label="A sale needs an offline key"
          hint="Each sale joins the signing queue."
          className="col-span-2 justify-self-start"
          {...register("offline")}
        />
      </div>
    </Section>
  );
}
