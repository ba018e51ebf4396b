import { Secret } from "@/components/Secret";
import { Truncate } from "@/components/Truncate";
import { formatDate, formatRelative } from "@/lib/dates";
import { formatExpiry, formatSeats } from "@/screens/licenses/columns";
import type { OpenLicense } from "./useLicenseActions";

/** What a support call asks about first. */
export function Facts({ license, trial, term, actions }: OpenLicense) {
  const { expires_at, last_seen_at } = license;
  const over = license.activations.some(({ seat }) => seat === "over_limit");
  const facts = [
    { label: "Tier", value: license.tier_name, note: trial ? `Trial, ${term}` : term },
    { label: "Expires", value: formatExpiry(expires_at), note: expires_at && formatRelative(expires_at) },
    {
      label: "Seats",
      value: formatSeats(license),
      note: over ? "over the limit" : license.binding !== "none" && `by ${license.binding}`,
    },
    {
      label: "Last seen",
      value: last_seen_at ? formatDate(last_seen_at) : "Never",
      note: last_seen_at && formatRelative(last_seen_at),
    },
  ];
  return (
    <dl className="grid grid-cols-4 rounded-lg border">
      <div className="col-span-4 flex min-h-9 items-center gap-3 rounded-t-lg border-b bg-canvas px-3 py-1">
        <dt className="text-xs text-muted">Key</dt>
        <dd className="flex min-w-0">
          {actions.copy ? <Secret value={license.key} /> : <code className="text-xs">{license.masked_key}</code>}
        </dd>
      </div>
      {facts.map(({ label, value, note }) => (
        <div key={label} className="min-w-0 border-r px-3 py-2 last:border-r-0">
          <dt className="text-xs text-muted">{label}</dt>
          <dd>
            <Truncate className="font-medium">{value}</Truncate>
            {note && <Truncate className="text-xs text-muted">{note}</Truncate>}
          </dd>
        </div>
      ))}
    </dl>
  );
}
