import type { ClaimsView } from "@/api";
import { Badge } from "@/components/Badge";
import { DescriptionList } from "@/components/DescriptionList";
import { Truncate } from "@/components/Truncate";
import { formatDate, formatDateTime } from "@/lib/dates";
import { formatCount, plural } from "@/lib/words";
import { describeDeployments } from "./offlineKeys";

function tags(labels: string[]) {
  return (
    <span className="flex flex-wrap gap-1">
      {labels.map((label) => (
        <Badge key={label} className="text-fg">
          {label}
        </Badge>
      ))}
    </span>
  );
}

/** Tiers, products and features go by their codes here, since those are what a product reads. */
export function Claims({ claims }: { claims: ClaimsView }) {
  const features = Object.entries(claims.features).map(([name, on]) => (on ? name : `${name}: off`));
  const limits = Object.entries(claims.limits).map(
    ([name, n]) => `${name}: ${n === -1 ? "unlimited" : formatCount(n)}`,
  );
  const expiry = claims.expires_at && (
    <>
      {formatDateTime(claims.expires_at)}
      <span className="block text-xs text-muted">
        {claims.grace_days > 0 ? `Then ${plural(claims.grace_days, "day")} of grace` : "No grace days"}
      </span>
    </>
  );
  return (
    <DescriptionList
      className="grid-cols-[5.5rem_minmax(0,1fr)] gap-x-3"
      items={[
        claims.org_name !== null && { label: "Customer", value: <Truncate>{claims.org_name}</Truncate> },
        { label: "Subject", value: <code className="text-xs">{claims.subject}</code> },
        { label: "Tier", value: claims.tier },
        { label: "Works on", value: describeDeployments(claims.deployments) },
        { label: "Expires", value: expiry ?? "Never" },
        claims.updates_until !== null && { label: "Updates until", value: formatDate(claims.updates_until) },
        claims.products.length > 0 && { label: "Products", value: tags(claims.products) },
        features.length > 0 && { label: "Features", value: tags(features) },
        limits.length > 0 && { label: "Limits", value: tags(limits) },
        { label: "Issuer", value: claims.issuer },
      ]}
    />
  );
}
