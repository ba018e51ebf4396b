import { skipToken, useQuery } from "@tanstack/react-query";
import { api, queries, useServer, type Status } from "@/api";
import { STATUSES } from "@/components/StatusBadge";
import { formatDate } from "@/lib/dates";
import { describeFigure } from "@/screens/business/figureWords";
import { ChoicePill, TogglePill } from "./FilterPill";
import type { LicenseSearch } from "./filterSearch";

const STATUS_OPTIONS = Object.entries(STATUSES).map(([value, { label }]) => ({ value: value as Status, label }));
const EXPIRY_DAYS = [7, 14, 30, 60, 90];

interface FilterBarProps {
  search: LicenseSearch;
  /** Shows only the filters that are set, where room is short. */
  folded: boolean;
  onChange: (changes: LicenseSearch) => void;
}

export function FilterBar({ search, folded, onChange }: FilterBarProps) {
  const { data: catalog } = useQuery(queries.catalog);
  const { customer: id, expires_from: from, expires_to: to } = search;
  const { data: customer } = useQuery({ queryKey: ["customer", id], queryFn: id ? () => api.customer(id) : skipToken });
  // Only a server sees where keys are used.
  const connected = Boolean(useServer());
  const days = [...new Set([...EXPIRY_DAYS, search.expiring_days ?? 7])].sort((a, b) => a - b);

  function choice<Field extends keyof LicenseSearch>(
    field: Field,
    label: string,
    options: { value: NonNullable<LicenseSearch[Field]> & (string | number); label: string }[] = [],
  ) {
    const value = search[field] as string | number | undefined;
    return (
      (!folded || value !== undefined) && (
        <ChoicePill<string | number>
          {...{ label, value, options }}
          onChange={(chosen) => onChange({ [field]: chosen })}
        />
      )
    );
  }
  /** Those that are not `offered` arrive only by a link, and can only be removed. */
  function toggle(field: keyof LicenseSearch, label: string, offered = false) {
    const on = search[field] !== undefined;
    return (
      (on || (offered && !folded)) && (
        <TogglePill label={label} on={on} onToggle={() => onChange({ [field]: on ? undefined : true })} />
      )
    );
  }

  return (
    <div role="group" aria-label="Filters" className="flex flex-wrap gap-1.5 empty:hidden">
      {choice("status", "Status", STATUS_OPTIONS)}
      {choice(
        "tier",
        "Tier",
        catalog?.tiers.map(({ key, name }) => ({ value: key, label: name })),
      )}
      {choice(
        "product",
        "Product",
        catalog?.products.map(({ code, name }) => ({ value: code, label: name })),
      )}
      {choice(
        "expiring_days",
        "Expiring",
        days.map((value) => ({ value, label: `Within ${value} days` })),
      )}
      {toggle("never_activated", "Never activated", true)}
      {toggle("dormant", "Dormant", true)}
      {toggle("widely_used", "Widely used", connected)}
      {toggle("over_seats", "Over their seats")}
      {toggle("pending", "Pending")}
      {toggle("customer", `Customer: ${customer?.label ?? "…"}`)}
      {search.figure && toggle("figure", describeFigure(search.figure, catalog?.tiers))}
      {from && toggle("expires_from", `Expires from ${formatDate(from)}`)}
      {to && toggle("expires_to", `Expires by ${formatDate(to)}`)}
    </div>
  );
}
