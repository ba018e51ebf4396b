import { keepPreviousData, useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { api, type LicenseFilter, type Order } from "@/api";
import { useDebounced } from "@/lib/useDebounced";

// The first page has to keep up with typing; later ones only with scrolling.
const FIRST_PAGE = 50;
const LATER_PAGES = 250;

export type LicenseList = ReturnType<typeof useLicenseList>;

export function useLicenseList(filter: LicenseFilter, order: Order) {
  const pages = useInfiniteQuery({
    queryKey: ["licenses", filter, order],
    queryFn: ({ pageParam: after }) =>
      api.listLicenses({ filter, order, after, limit: after ? LATER_PAGES : FIRST_PAGE }),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next,
    placeholderData: keepPreviousData,
    // Coming back to a list starts at its top, rather than fetching again every page that was once scrolled through.
    gcTime: 0,
  });
  const rows = useMemo(() => pages.data?.pages.flatMap((page) => page.rows) ?? [], [pages.data]);

  // Counting reads every match, so it waits for a pause in the typing.
  const settled = useDebounced(filter.search, 150) === filter.search;
  const counted = useQuery({
    queryKey: ["license-count", filter],
    queryFn: () => api.countLicenses(filter),
    enabled: settled,
  });
  const whole = pages.isSuccess && !pages.isPlaceholderData && !pages.hasNextPage;

  return { pages, rows, filterId: JSON.stringify(filter), total: whole ? rows.length : counted.data };
}
