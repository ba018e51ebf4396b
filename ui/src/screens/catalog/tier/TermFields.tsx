import { useFormContext, useFormState, useWatch } from "react-hook-form";
import { Checkbox } from "@/components/Checkbox";
import { Field } from "@/components/Field";
import { Input } from "@/components/Input";
import { Section } from "@/components/Section";
import { Select } from "@/components/Select";
import { TextField } from "@/components/TextField";
import { parseMoney, toMoneyInput } from "@/lib/money";
import type { TierValues } from "./values";

export function TermFields() {
  const { control, register, getValues } = useFormContext<TierValues>();
  const lifetime = useWatch({ control, name: "term.unit" }) === "lifetime";
  const isPrice = (price: string) => {
    const currency = getValues("currency").trim();
    return !price.trim() || parseMoney(price, currency) !== null || `Write it like ${toMoneyInput(9900, currency)}.`;
  };
  return (
    <Section level={3} title="Term and price">
      <div className="grid grid-cols-3 gap-3">
        <TermField name="term" label="Term" endless="Lifetime" />
        <div className="grid grid-cols-[minmax(0,1fr)_4.5rem] gap-2">
          <TextField name="price" label="Price" placeholder="None" rules={{ validate: isPrice }} />
          <TextField name="currency" label="Currency" placeholder="USD" />
        </div>
        <TextField
          name="grace_days"
          label="Grace days"
          hint="Full access after the expiry."
          rules={{ validate: (days: string) => /^\d{1,9}$/.test(days.trim()) || "Type a whole number of days." }}
        />
        {lifetime && <TermField name="updates_term" label="Updates term" endless="Unlimited" />}
      </div>
      <Checkbox label="Trial" hint="It cannot be renewed, only converted to another tier." {...register("trial")} />
    </Section>
  );
}

function TermField({ name, label, endless }: { name: "term" | "updates_term"; label: string; endless: string }) {
  const { control, register, getValues } = useFormContext<TierValues>();
  const unit = useWatch({ control, name: `${name}.unit` });
  const { errors } = useFormState({ control });
  const isCount = (count: string) =>
    getValues(`${name}.unit`) === "lifetime" || /^[1-9]\d*$/.test(count.trim()) || "Type a whole number above 0.";
  return (
    <Field label={label} error={errors[name]?.count?.message}>
      <div className="flex gap-2">
        {unit !== "lifetime" && (
          <Input
            id={undefined}
            aria-label={`${label} length`}
            className="w-16"
            {...register(`${name}.count`, { validate: isCount })}
          />
        )}
        <Select className="flex-1" {...register(`${name}.unit`)}>
          <option value="day">days</option>
          <option value="month">months</option>
          <option value="year">years</option>
          <option value="lifetime">{endless}</option>
        </Select>
      </div>
    </Field>
  );
}
