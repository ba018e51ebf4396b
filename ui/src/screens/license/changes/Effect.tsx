import type { LicenseView, Preview } from "@/api";
import { DescriptionList } from "@/components/DescriptionList";
import { StatusBadge } from "@/components/StatusBadge";
import { formatExpiry, formatSeats } from "@/screens/licenses/columns";
import { siteName, siteOf } from "../sites";
import { badgeRow, differenceRow, fromTo, diffRows, type EffectRow } from "./diffRows";

interface EffectProps {
  before: LicenseView;
  preview: Preview;
  unchanged?: string;
}

function owner({ name, email }: LicenseView) {
  return (
    <>
      <bdi>{name ?? email ?? "Unnamed customer"}</bdi>
      {name && email && ` (${email})`}
    </>
  );
}

function sitesOnlyIn(one: LicenseView, other: LicenseView): string[] {
  const others = new Set(other.activations.map(siteOf));
  return one.activations.filter((each) => !others.has(siteOf(each))).map(siteName);
}

export function Effect({ before, preview, unchanged = "Nothing yet: the license is already so." }: EffectProps) {
  const { license: after, differences, diff } = preview;

  const rows: (EffectRow | false)[] = [
    before.status !== after.status && {
      label: "Status",
      value: fromTo(<StatusBadge status={before.status} />, <StatusBadge status={after.status} />),
    },
    before.customer_id !== after.customer_id && { label: "Customer", value: fromTo(owner(before), owner(after)) },
    ...differences.map(differenceRow),
    before.expires_at !== after.expires_at && {
      label: "Expiry",
      value: fromTo(formatExpiry(before.expires_at), formatExpiry(after.expires_at)),
    },
    // The key in a preview is not the one that confirming will make.
    before.key !== after.key && { label: "Key", value: fromTo(<code>{before.masked_key}</code>, "a new key") },
    before.activations.length !== after.activations.length && {
      label: "Seats in use",
      value: fromTo(formatSeats(before), formatSeats(after)),
    },
    badgeRow("Deactivated", "danger", sitesOnlyIn(before, after)),
    badgeRow("Activated", "success", sitesOnlyIn(after, before)),
    ...diffRows({ ...diff, products_kept: [] }),
  ];
  if (!rows.some(Boolean)) return <p className="text-muted">{unchanged}</p>;
  return <DescriptionList items={rows} />;
}
