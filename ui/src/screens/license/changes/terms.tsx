import type { LicenseDetail } from "@/api";
import { DateField } from "@/components/DateField";
import { TextareaField } from "@/components/TextareaField";
import { TextField } from "@/components/TextField";
import { formatDate } from "@/lib/dates";
import { withUnicodeDomains } from "@/lib/sites";
import { splitList, type Change } from "./change";

export function AllowedFields() {
  return (
    <div className="grid grid-cols-2 gap-3.5">
      <TextareaField
        mono
        rows={2}
        name="allowed_domains"
        label="Allowed domains"
        placeholder="Any"
        hint="One a line, like *.example.com"
      />
      <TextareaField
        mono
        rows={2}
        name="allowed_ips"
        label="Allowed IPs"
        placeholder="Any"
        hint="One a line, like 203.0.113.0/24"
      />
    </div>
  );
}

export function editTerms({ license, own_seats, own_grace_days }: LicenseDetail): Change {
  const defaults = {
    expires: license.expires_at ? formatDate(license.expires_at) : "never",
    max_activations: own_seats ? String(license.max_activations).replace("-1", "unlimited") : "",
    grace_days: own_grace_days ? String(license.grace_days) : "",
    allowed_domains: withUnicodeDomains(license.allowed_domains.join("\n")),
    allowed_ips: license.allowed_ips.join("\n"),
  };
  return {
    verb: "Save",
    title: "Edit terms",
    defaults,
    fields: (
      <>
        <div className="grid grid-cols-[3fr_2fr_2fr] gap-3.5">
          <DateField name="expires" label="Expires" hint="A date, “30 days” or “never”" />
          <TextField name="max_activations" label="Seats" placeholder="As the tier" hint="Like 5 or unlimited" />
          <TextField name="grace_days" label="Grace days" placeholder="As the tier" />
        </div>
        <AllowedFields />
      </>
    ),
    action: (values) => {
      // Only what was edited is sent, so that a colleague's change to another field stays.
      const edited = (field: keyof typeof defaults) => (values[field] === defaults[field] ? undefined : values[field]);
      const list = (text?: string) => (text === undefined ? undefined : splitList(text));
      return {
        type: "set_terms",
        expires: edited("expires"),
        max_activations: edited("max_activations"),
        grace_days: edited("grace_days"),
        allowed_domains: list(edited("allowed_domains")),
        allowed_ips: list(edited("allowed_ips")),
      };
    },
  };
}

export function editNotes(was: string): Change {
  return {
    verb: "Save",
    title: "Edit notes",
    plain: true,
    defaults: { notes: was },
    fields: <TextareaField name="notes" label="Notes" rows={8} hint="For your team; customers never see them." />,
    action: ({ notes = "" }) => ({ type: "set_notes", notes, was }),
  };
}
