import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { ChangeKind, Narrowing } from "@/api";
import { typedDate } from "@/components/typedDate";
import { toDateInput } from "@/lib/dates";
import { useDebounced } from "@/lib/useDebounced";

/** As they are typed. */
export interface Filters {
  actor: string;
  kind: ChangeKind | "";
  from: string;
  to: string;
}

export const NO_FILTERS: Filters = { actor: "", kind: "", from: "", to: "" };

/** A date that cannot be read narrows nothing, and is marked in `unread`. */
export function useNarrowing(filters: Filters) {
  const [from, to] = [useDay(filters.from), useDay(filters.to)];
  const actor = useDebounced(filters.actor.trim(), 150);
  const narrowed: Narrowing = { actor: actor || null, kind: filters.kind || null, from: from.day, to: to.day };
  return { narrowed, unread: { from: from.unread, to: to.unread } };
}

function useDay(typed: string) {
  const text = useDebounced(typed.trim(), 300);
  const { data, isError } = useQuery({ ...typedDate(text), placeholderData: keepPreviousData });
  return { day: text && data && !isError ? toDateInput(data) : null, unread: isError };
}
