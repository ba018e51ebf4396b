import { useFormContext, useFormState, useWatch } from "react-hook-form";
import { Checkbox } from "@/components/Checkbox";
import { Field } from "@/components/Field";
import { Input } from "@/components/Input";
import { Section } from "@/components/Section";
import { Select } from "@/components/Select";
import { TextField } from "@/components/TextField";
import { parseMoney, toMoneyInput } from "@/lib/money";
import type { TierValues } from "./values";

// The host cannot even parse a term of over 100 years, so its refusal would name no field.
const LONGEST: Partial<Record<string, number>> = { day: 36_500, month: 1200, year: 100 };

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
        {lifetime && <TermField name="updates_term" label="Updates term" endless="Unlimited" />}
        <div className="grid grid-cols-[minmax(0,1fr)_4.5rem] gap-2">
          <TextField name="price" label="Price" rules={{ validate: isPrice }} />
          <TextField name="currency" label="Currency" hint="Like USD." rules={{ deps: "price" }} />
        </div>
        <TextField
          name="grace_days"
          label="Grace days"
          hint="Full access after the expiry."
          rules={{ validate: (days: string) => /^\d{1,9}$/.test(days.trim()) || "Type a whole number of days." }}
        />
        <Checkbox
          label="Trial"
          hint="It cannot be renewed, only converted to another tier."
          className={lifetime ? "col-span-2 mt-6" : "col-span-3 -mt-4 justify-self-start"}
          {...register("trial")}
        />
      </div>
    </Section>
  );
}

function TermField({ name, label, endless }: { name: "term" | "updates_term"; label: string; endless: string }) {
  const { control, register, getValues } = useFormContext<TierValues>();
  const { count, unit } = useWatch({ control, name });
  const { errors } = useFormState({ control });
  const isCount = (typed: string) => {
    const most = LONGEST[getValues(`${name}.unit`)];
    const fits = most === undefined || (/^[1-9]\d*$/.test(typed.trim()) && Number(typed) <= most);
    return fits || `Type a whole number from 1 to ${most}.`;
  };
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
          {Object.keys(LONGEST).map((each) => (
            <option key={each} value={each}>
              {count === "1" ? each : `${each}s`}
            </option>
          ))}
          <option value="lifetime">{endless}</option>
        </Select>
      </div>
    </Field>
  );
}
