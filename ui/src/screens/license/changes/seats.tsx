import type { ActivationView, Binding } from "@/api";
import { TextField } from "@/components/TextField";
import { siteLabel } from "@/screens/customer/erased";
import type { Change } from "./change";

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

export function freeSeat({ domain, fingerprint }: ActivationView): Change {
  return {
    verb: "Free",
    title: "Free seat",
    about: `${siteLabel(domain ?? fingerprint ?? "It")} stops working until it is activated again.`,
    action: () => ({ type: "deactivate", domain, fingerprint }),
  };
}
