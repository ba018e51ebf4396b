import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, type LicenseFilter, type SortOrder } from "@/api";
import type { Edge } from "@/components/list/parts";
import { usePages } from "@/components/list/usePages";
import { useDebounced } from "@/lib/useDebounced";

export type LicenseList = ReturnType<typeof useLicenseList>;

export function useLicenseList(filter: LicenseFilter, order: SortOrder) {
  // The end of a long list is the start of its reverse, so reaching it takes one page.
  const listId = JSON.stringify([filter, order]);
  const [reading, setReading] = useState<{ listId: string; from: Edge }>({ listId, from: "first" });
  if (reading.listId !== listId) setReading({ listId, from: "first" });
  const read = { ...order, reversed: order.reversed !== (reading.from === "last") };
  const list = usePages(
    ["licenses", filter, order],
    (after, limit) => api.listLicenses({ filter, order: read, after, limit }),
    reading.from,
  );

  // Counting reads every match, so it waits for a pause in the typing.
  const settled = useDebounced(filter.search, 150) === filter.search;
  const counted = useQuery({
    queryKey: ["license-count", filter],
    queryFn: () => api.countLicenses(filter),
    enabled: settled,
  });
  const total = list.holds("first") && list.holds("last") ? list.rows.length : counted.data;

  return {
    ...list,
    total,
    filterId: JSON.stringify(filter),
    skipped: list.holds("last") ? Math.max(0, (total ?? 0) - list.rows.length) : 0,
    readFrom: (from: Edge) => setReading({ listId, from }),
  };
}
