import { TriangleAlert } from "lucide-react";
import { Secret } from "@/components/Secret";
import { Truncate } from "@/components/Truncate";
import { cn } from "@/lib/cn";
import { formatDate, formatRelative } from "@/lib/dates";
import { formatExpiry, formatSeats } from "@/screens/licenses/columns";
import type { OpenLicense } from "./useLicenseActions";

/** What a support call asks about first. */
export function Facts({ license, trial, term, actions }: OpenLicense) {
  const { expires_at, last_seen_at, tier_name, quantity, renews } = license;
  const renewal = renews !== null && (renews ? "renews by itself" : "will not renew");
  const over = license.activations.some(({ seat }) => seat === "over_limit");
  const facts = [
    {
      label: "Tier",
      value: quantity > 1 ? `${tier_name} × ${quantity}` : tier_name,
      note: trial ? `Trial, ${term}` : term,
    },
    { label: "Expires", value: formatExpiry(expires_at), note: expires_at && (renewal || formatRelative(expires_at)) },
    {
      label: "Seats",
      value: formatSeats(license),
      warning: over,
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
          {actions.copy?.denied ? (
            <code className="text-xs">{license.masked_key}</code>
          ) : (
            <Secret value={license.key} />
          )}
        </dd>
      </div>
      {facts.map(({ label, value, note, warning }) => (
        <div key={label} className={cn("min-w-0 border-r px-3 py-2 last:border-r-0", warning && "bg-warning-soft")}>
          <dt className="text-xs text-muted">{label}</dt>
          <dd>
            <span className={cn("flex items-center gap-1 font-medium", warning && "text-warning")}>
              {warning && <TriangleAlert aria-hidden className="size-3.5" />}
              <Truncate>{value}</Truncate>
            </span>
            {note && <Truncate className={cn("text-xs", warning ? "text-warning" : "text-muted")}>{note}</Truncate>}
          </dd>
        </div>
      ))}
    </dl>
  );
}
