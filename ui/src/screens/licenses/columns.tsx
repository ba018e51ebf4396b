import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { LicenseRow } from "@/api";
import type { ListColumn } from "@/components/list/parts";
import { PendingMark } from "@/components/PendingMark";
import { StatusBadge } from "@/components/StatusBadge";
import { Truncate } from "@/components/Truncate";
import { formatDate } from "@/lib/dates";
import { formatCount, plural } from "@/lib/words";
import { siteLabel } from "@/screens/customer/erased";

export function formatExpiry(expiry: string | null): string {
  return expiry ? formatDate(expiry) : "Never";
}

export function formatSeats({
  binding,
  seats_used,
  max_activations,
}: Pick<LicenseRow, "binding" | "seats_used" | "max_activations">): string {
  if (binding === "none") return "Not counted";
  return `${formatCount(seats_used)} of ${max_activations < 0 ? "unlimited" : formatCount(max_activations)}`;
}

export function twoLines(first: ReactNode, second: string | null | false) {
  return (
    <>
      {first}
      {second && <Truncate className="text-xs text-muted">{second}</Truncate>}
    </>
  );
}

function customer(row: LicenseRow) {
  return (
    <span className="flex items-center gap-1.5">
      <Truncate className="font-medium">{row.customer}</Truncate>
      {row.pending && <PendingMark />}
    </span>
  );
}

function seats(row: LicenseRow) {
  const count = <Truncate>{formatSeats(row)}</Truncate>;
  if (row.binding === "none" || row.max_activations < 0 || row.seats_used <= row.max_activations) return count;
  return (
    <span className="flex items-center gap-1 font-medium text-warning">
      <TriangleAlert role="img" aria-label="Over its seats" className="size-3.5" />
      {count}
    </span>
  );
}

export const KEY: ListColumn<LicenseRow> = {
  header: "Key",
  className: "w-32",
  cell: (row) => <code className="text-xs text-muted">{row.masked_key}</code>,
};
export const TIER: ListColumn<LicenseRow> = {
  header: "Tier",
  sort: "tier",
  className: "flex-2",
  cell: (row) =>
    twoLines(<Truncate>{row.tier_name}</Truncate>, row.add_ons > 0 && `+ ${plural(row.add_ons, "add-on")}`),
};
export const STATUS: ListColumn<LicenseRow> = {
  header: "Status",
  className: "w-23",
  cell: (row) => <StatusBadge status={row.status} />,
};
export const SEATS: ListColumn<LicenseRow> = {
  header: "Seats",
  className: "flex-3",
  cell: (row) => twoLines(seats(row), row.site && siteLabel(row.site)),
};
export const EXPIRES: ListColumn<LicenseRow> = {
  header: "Expires",
  sort: "expiry",
  className: "w-22 text-right tabular-nums",
  cell: (row) => formatExpiry(row.expires_at),
};

const CUSTOMER = { header: "Customer", sort: "customer", className: "flex-5" } as const;

export const WIDE: readonly ListColumn<LicenseRow>[] = [
  { ...CUSTOMER, cell: (row) => twoLines(customer(row), row.email !== row.customer && row.email) },
  KEY,
  TIER,
  STATUS,
  SEATS,
  EXPIRES,
];

/** Beside an open license. */
export const NARROW: readonly ListColumn<LicenseRow>[] = [
  {
    ...CUSTOMER,
    cell: (row) =>
      twoLines(customer(row), `${row.tier_name} · ${row.expires_at ? formatDate(row.expires_at) : "never expires"}`),
  },
  { ...STATUS, className: "text-right" },
];
