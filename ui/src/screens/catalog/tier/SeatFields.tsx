import { useFormContext, useWatch } from "react-hook-form";
import { Checkbox } from "@/components/Checkbox";
import { Field } from "@/components/Field";
import { Section } from "@/components/Section";
import { Select } from "@/components/Select";
import { TextField } from "@/components/TextField";
import { AMOUNT, INTERVAL, type TierValues } from "./values";

export function SeatFields() {
  const { register } = useFormContext<TierValues>();
  const [binding, hasFiles] = useWatch<TierValues, ["binding", "license_files"]>({
    name: ["binding", "license_files"],
  });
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
        <TextField
          name="revalidate"
          label="Check again after"
          hint='Like "24 hours". Left empty, the client decides.'
          rules={INTERVAL}
        />
        {binding !== "none" && (
          <Checkbox
            label="Activate on the first check"
            hint="A check that names a new site takes a free seat for it."
            className="col-span-2 mt-6"
            {...register("auto_activate")}
          />
        )}
        {binding === "machine" && (
          <TextField
            name="heartbeat"
            label="Heartbeat"
            hint='Like "10 minutes". A machine that is silent this long gives up its seat.'
            rules={INTERVAL}
          />
        )}
        {(binding === "machine" || hasFiles) && (
          <Checkbox
            label="Keygen license files"
            hint="Signed by the server, so whoever holds it could forge one."
            className="col-span-2 mt-6"
            {...register("license_files")}
          />
        )}
      </div>
    </Section>
  );
}
