import type { EventQuery, LicenseFilter, SortOrder, Sort } from "@/api";
import { STATUSES } from "@/components/StatusBadge";
import { FIGURE_KINDS } from "@/screens/business/figureWords";

/** The list's address: its filter and order, with nothing that is unset. */
export type LicenseSearch = { [Field in keyof LicenseFilter]?: NonNullable<LicenseFilter[Field]> } & {
  sort?: Sort;
  reversed?: boolean;
};

const SORTS: readonly unknown[] = ["newest", "customer", "tier", "expiry"] satisfies Sort[];

// The router reads a bare run of digits as a number, and part of a key can be just that.
export const text = (value: unknown) =>
  typeof value === "number" ? String(value) : typeof value === "string" && value;
const flag = (value: unknown) => value === true;

function figure(value: unknown) {
  const { kind, from, to, tiers } = (value ?? {}) as Partial<EventQuery>;
  return kind && Object.hasOwn(FIGURE_KINDS, kind) && text(from) && text(to) && Array.isArray(tiers) && value;
}

/** Each gives the field's value, or something false where it is unset or unusable. */
const READERS: Record<keyof LicenseSearch, (value: unknown) => unknown> = {
  search: text,
  status: (value) => typeof value === "string" && Object.hasOwn(STATUSES, value) && value,
  tier: text,
  product: text,
  customer: text,
  expiring_days: (value) => Number.isInteger(value) && Number(value) > 0 && value,
  expires_from: text,
  expires_to: text,
  never_activated: flag,
  dormant: flag,
  over_seats: flag,
  widely_used: flag,
  pending: flag,
  figure,
  sort: (value) => SORTS.includes(value) && value,
  reversed: flag,
};

export function parseSearch(given: Record<string, unknown>): LicenseSearch {
  const fields = Object.entries(READERS).map(([field, read]) => [field, read(given[field])] as const);
  return Object.fromEntries(fields.filter(([, value]) => value));
}

/** For `<Link to="/licenses" search={…}>`. */
export function toSearch(filter: LicenseFilter): LicenseSearch {
  return parseSearch(filter);
}

export function fromSearch(search: LicenseSearch): { filter: LicenseFilter; order: SortOrder } {
  const { sort = "newest", reversed = false, ...filter } = parseSearch(search);
  return { filter, order: { by: sort, reversed } };
}
