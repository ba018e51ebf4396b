import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { serverQueries, type DeliveryState } from "@/api";
import { FOLLOW_EVERY } from "./useMailSetup";

export const PAGE_SIZE = 25;

/** One page of the log. A format-1 server can neither page nor filter, and gives its latest 200 at once. */
export function useDeliveryLog(isOlder: boolean) {
  // `cursors` holds the last id of each page before this one.
  const [{ state, cursors }, setPlace] = useState({ state: null as DeliveryState | null, cursors: [] as string[] });
  const query = useQuery({
    // One row beyond the page tells whether there is another.
    ...serverQueries.deliveries(isOlder ? {} : { state, before: cursors.at(-1), limit: PAGE_SIZE + 1 }),
    placeholderData: keepPreviousData,
    // Followed only while something on this page still waits.
    refetchInterval: ({ state: { data, error } }) =>
      !error && data?.some((delivery) => delivery.state === "pending") ? FOLLOW_EVERY : false,
  });
  const all = query.data ?? [];
  const rows = isOlder ? all : all.slice(0, PAGE_SIZE);
  const turn = (to: string[]) => query.isPlaceholderData || setPlace({ state, cursors: to });
  return {
    query,
    rows,
    state,
    filter: (chosen: DeliveryState | null) => setPlace({ state: chosen, cursors: [] }),
    page: cursors.length + 1,
    buttons: {
      isFirst: cursors.length === 0,
      isLast: rows.length === all.length,
      onPrevious: () => turn(cursors.slice(0, -1)),
      onNext: () => turn([...cursors, ...rows.slice(-1).map(({ id }) => id)]),
    },
  };
}
