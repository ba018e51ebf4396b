import type { LicenseView, Preview } from "@/api";
import { DescriptionList } from "@/components/DescriptionList";
import { StatusBadge } from "@/components/StatusBadge";
import { formatExpiry, formatSeats } from "@/screens/licenses/columns";
import { differenceRow, fromTo, diffRows, type EffectRow } from "./diffRows";

export function Effect({ before, preview }: { before: LicenseView; preview: Preview }) {
  const { license: after, differences, diff } = preview;

  const rows: (EffectRow | false)[] = [
    before.status !== after.status && {
      label: "Status",
      value: fromTo(<StatusBadge status={before.status} />, <StatusBadge status={after.status} />),
    },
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
    ...diffRows({ ...diff, products_kept: [] }),
  ];
  if (!rows.some(Boolean)) return <p className="text-muted">Nothing yet: the license is already so.</p>;
  return <DescriptionList items={rows} />;
}
