import { DescriptionList } from "@/components/DescriptionList";
import { Section } from "@/components/Section";
import { formatDate, formatDateTime } from "@/lib/dates";
import { withUnicodeDomains } from "@/lib/sites";
import { formatCount, plural } from "@/lib/words";
import { ActionButton } from "../ActionButton";
import type { OpenLicense } from "../useLicenseActions";

function withOrigin(value: string, own: boolean) {
  return (
    <>
      {value} <span className="text-muted">· {own ? "set on this license" : "from the tier"}</span>
    </>
  );
}

function allowed(patterns: string[]) {
  return patterns.length > 0 ? <code className="text-xs">{withUnicodeDomains(patterns.join(", "))}</code> : "Any";
}

export function Terms({ license, own_seats, own_grace_days, actions }: OpenLicense) {
  const { max_activations: seats, updates_until, org, quantity } = license;
  return (
    <Section title="Terms" level={3} actions={<ActionButton size="sm" action={actions.terms} />}>
      <DescriptionList
        items={[
          { label: "Issued", value: formatDate(license.issued_at) },
          { label: "Expires", value: license.expires_at ? formatDateTime(license.expires_at) : "Never" },
          updates_until !== null && { label: "Updates until", value: formatDate(updates_until) },
          { label: "Grace", value: withOrigin(plural(license.grace_days, "day"), own_grace_days) },
          quantity > 1 && { label: "Quantity", value: `${formatCount(quantity)}, which multiplies the tier’s seats` },
          { label: "Seats", value: withOrigin(seats < 0 ? "Unlimited" : formatCount(seats), own_seats) },
          { label: "Allowed domains", value: allowed(license.allowed_domains) },
          { label: "Allowed IPs", value: allowed(license.allowed_ips) },
          org !== null && { label: "Organisation id", value: org },
        ]}
      />
    </Section>
  );
}
