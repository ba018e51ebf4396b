import { useState } from "react";
import type { LicenseFilter, LicenseId, LicenseRow, Selection } from "@/api";
import type { LicenseList } from "./useLicenseList";

interface Ticked {
  filterId: string;
  /** With `all`, `ids` are the licenses that are left out. */
  all: boolean;
  ids: ReadonlySet<LicenseId>;
  anchor?: LicenseId;
}

export type ListSelection = ReturnType<typeof useSelection>;

/** A selection ends with its filter, so that nothing out of sight is changed by surprise. */
export function useSelection(filter: LicenseFilter, { rows, total, filterId }: LicenseList) {
  const none: Ticked = { filterId, all: false, ids: new Set() };
  const [ticked, setTicked] = useState(none);
  if (ticked.filterId !== filterId) setTicked(none);
  const { all, ids, anchor } = ticked;
  const has = (id: LicenseId) => ids.has(id) !== all;

  /** With `range`, every row from the one ticked last goes the same way. */
  function toggle(id: LicenseId, range = false) {
    const here = rows.findIndex((row) => row.id === id);
    const there = range ? rows.findIndex((row) => row.id === anchor) : -1;
    const span = there < 0 ? [{ id }] : rows.slice(Math.min(here, there), Math.max(here, there) + 1);
    const next = new Set(ids);
    for (const row of span) next[ids.has(id) ? "delete" : "add"](row.id);
    setTicked({ ...ticked, ids: next, anchor: id });
  }

  const value: Selection = all ? { type: "filter", filter, except: [...ids] } : { type: "licenses", ids: [...ids] };
  return {
    value,
    count: all ? Math.max(0, (total ?? 0) - ids.size) : ids.size,
    has,
    toggle,
    nameOf: (row: LicenseRow) => row.customer,
    selectAll: () => setTicked({ ...none, all: true }),
    clear: () => setTicked(none),
  };
}
