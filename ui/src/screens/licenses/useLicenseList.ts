import { keepPreviousData, useInfiniteQuery, useQuery, useQueryClient, type InfiniteData } from "@tanstack/react-query";
import { useMemo } from "react";
import { api, type LicenseFilter, type LicensePage, type SortOrder } from "@/api";
import { useDebounced } from "@/lib/useDebounced";

// The first page has to keep up with typing; later ones only with scrolling.
const FIRST_PAGE = 50;
const LATER_PAGES = 250;

export type LicenseList = ReturnType<typeof useLicenseList>;

export function useLicenseList(filter: LicenseFilter, order: SortOrder) {
  const client = useQueryClient();
  const queryKey = ["licenses", filter, order];
  const pages = useInfiniteQuery({
    queryKey,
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

  /** Every page held is fetched again after each change, so those far below this row are let go. */
  function dropBelow(row: number) {
    // The first page, those down to this row, and a spare one, so that scrolling on does not have to wait.
    const kept = 2 + Math.ceil(Math.max(0, row + 1 - FIRST_PAGE) / LATER_PAGES);
    client.setQueryData<InfiniteData<LicensePage>>(queryKey, (data) =>
      data && data.pages.length > kept
        ? { pages: data.pages.slice(0, kept), pageParams: data.pageParams.slice(0, kept) }
        : undefined,
    );
  }

  return { pages, rows, dropBelow, filterId: JSON.stringify(filter), total: whole ? rows.length : counted.data };
}
