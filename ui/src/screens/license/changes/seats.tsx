import type { ActivationView, Binding, LicenseAction, LicenseView } from "@/api";
import { SelectField } from "@/components/SelectField";
import { TextareaField } from "@/components/TextareaField";
import { TextField } from "@/components/TextField";
import { withUnicodeDomains } from "@/lib/sites";
import { deactivation, siteName, siteOf } from "../sites";
import { splitList, type Change } from "./change";

export function activate(binding: Binding): Change {
  const machine = binding === "machine";
  return {
    verb: "Activate",
    title: machine ? "Activate machine" : "Activate site",
    defaults: machine ? { fingerprint: "" } : { domain: "" },
    fields: machine ? (
      <TextField mono name="fingerprint" label="Machine fingerprint" rules={{ required: "Enter the fingerprint." }} />
    ) : (
      <TextField
        name="domain"
        label="Domain"
        hint="A pasted address works too. Development sites take no seat."
        rules={{ required: "Enter the domain." }}
      />
    ),
    action: ({ domain = null, fingerprint = null }) =>
      domain || fingerprint ? { type: "activate", domain, fingerprint } : null,
  };
}

export function freeSeat(activation: ActivationView): Change {
  return {
    verb: "Free",
    title: "Free seat",
    about: `${siteName(activation)} stops working until it is activated again.`,
    action: () => deactivation(activation),
  };
}

/** Without `from`, it starts on the oldest site that holds a seat. */
export function moveSeat({ activations, binding, allowed_domains }: LicenseView, from?: ActivationView): Change {
  const { defaults, fields, action } = activate(binding);
  const old = from ?? activations.find(({ seat }) => seat === "held") ?? activations[0];
  const allowed = withUnicodeDomains(allowed_domains.join("\n"));
  return {
    verb: "Move",
    title: "Move seat",
    about: `Gives a seat to a new ${binding === "machine" ? "machine" : "domain"}. The old one stops working, and the key stays the same.`,
    defaults: { ...defaults, from: old && siteOf(old), allowed_domains: allowed },
    fields: (
      <>
        {fields}
        <SelectField name="from" label="In place of">
          {activations.map((each) => (
            <option key={siteOf(each)} value={siteOf(each)}>
              {siteName(each)}
            </option>
          ))}
        </SelectField>
        {allowed && (
          <TextareaField
            mono
            rows={2}
            name="allowed_domains"
            label="Allowed domains"
            hint="They must cover the new one."
          />
        )}
      </>
    ),
    first: (values) => {
      const allow: LicenseAction = { type: "set_terms", allowed_domains: splitList(values.allowed_domains) };
      const freed = activations.filter((each) => siteOf(each) === values.from).map(deactivation);
      return values.allowed_domains === allowed ? freed : [allow, ...freed];
    },
    action,
  };
}
