import { useFormContext } from "react-hook-form";
import { Checkbox } from "@/components/Checkbox";
import { Field } from "@/components/Field";
import { Section } from "@/components/Section";
import { Select } from "@/components/Select";
import { TextField } from "@/components/TextField";
import { AMOUNT, type TierValues } from "./values";

export function SeatFields() {
  const { register } = useFormContext<TierValues>();
  return (
    <Section level={3} title="Sites">
      <div className="grid grid-cols-3 gap-3">
        <Field label="What takes a seat">
          <Select {...register("binding")}>
            <option value="domain">A domain</option>
            <option value="machine">A machine</option>
            <option value="none">Nothing</option>
          </Select>
        </Field>
        <TextField name="max_activations" label="Seats" hint='A number, or "unlimited".' rules={AMOUNT} />
        <Checkbox
          label="Require a site"
          hint="Refuse checks that name none."
          className="mt-6"
          {...register("require_binding")}
        />
      </div>
    </Section>
  );
}
