import type { LicenseView, Preview } from "@/api";
import { DescriptionList } from "@/components/DescriptionList";
import { StatusBadge } from "@/components/StatusBadge";
import { formatExpiry, formatSeats } from "@/screens/licenses/columns";
import { differenceRow, fromTo, shiftRows, type EffectRow } from "./shiftRows";

/** The stored fields behind the status; the badges say the same more plainly. */
const STATE_FIELDS = ["Suspension", "Cancelled", "Revoked"];

export function Effect({ before, preview }: { before: LicenseView; preview: Preview }) {
  const { license: after, differences, shift } = preview;
  const statusChanges = before.status !== after.status;
  const rows: (EffectRow | false)[] = [
    statusChanges && {
      label: "Status",
      value: fromTo(<StatusBadge status={before.status} />, <StatusBadge status={after.status} />),
    },
    ...differences.filter(({ field }) => !(statusChanges && STATE_FIELDS.includes(field))).map(differenceRow),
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
    ...shiftRows({ ...shift, products_kept: [] }),
  ];
  // Of two rows about one thing, the later is the better worded.
  const distinct = new Map(rows.filter((row) => row !== false).map((row) => [row.label, row]));
  if (distinct.size === 0) return <p className="text-muted">Nothing yet: the license is already so.</p>;
  return <DescriptionList items={[...distinct.values()]} />;
}
