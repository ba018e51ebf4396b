import { keepPreviousData, useInfiniteQuery, useQueryClient, type InfiniteData } from "@tanstack/react-query";
import { useMemo } from "react";
import type { Edge, ListRow } from "./parts";

// The first page has to keep up with typing; later ones only with scrolling.
const FIRST_PAGE = 50;
const LATER_PAGES = 250;
const ROWS_AHEAD = 25;

interface Page<Row> {
  rows: Row[];
  next: string | null;
}

/** With `from` as "last", `read` gives the list in reverse. A row that comes twice is listed once. */
export function usePages<Row extends ListRow>(
  key: unknown[],
  read: (after: string | null, limit: number) => Promise<Page<Row>>,
  from: Edge = "first",
) {
  const client = useQueryClient();
  const queryKey = [...key, from];
  const pages = useInfiniteQuery({
    queryKey,
    queryFn: async ({ pageParam: after }) => ({ ...(await read(after, after ? LATER_PAGES : FIRST_PAGE)), from }),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next,
    placeholderData: keepPreviousData,
    // Coming back to a list starts at its top, rather than fetching again every page that was once scrolled through.
    gcTime: 0,
  });
  const start = pages.data?.pages[0]?.from ?? from;
  const { rows, rowsUpToPage } = useMemo(() => {
    const byId = new Map<string, Row>();
    const rowsUpToPage = (pages.data?.pages ?? []).map((page) => {
      for (const row of page.rows) byId.set(row.id, row);
      return byId.size;
    });
    const inOrderRead = [...byId.values()];
    return { rows: start === "last" ? inOrderRead.reverse() : inOrderRead, rowsUpToPage };
  }, [pages.data, start]);

  const behind = pages.isPlaceholderData;
  const rowsNeeded = (indexes: number[]) =>
    ROWS_AHEAD + (start === "last" ? rows.length - Math.min(...indexes) : Math.max(...indexes) + 1);

  /** Every page held is fetched again after each change, so those far beyond these rows are let go. */
  function keepOnly(indexes: number[]) {
    const needed = rowsNeeded(indexes);
    // With a spare page, scrolling on does not have to wait.
    const kept = rowsUpToPage.filter((count) => count < needed).length + 2;
    client.setQueryData<InfiniteData<Page<Row>>>(queryKey, (data) =>
      data && data.pages.length > kept
        ? { pages: data.pages.slice(0, kept), pageParams: data.pageParams.slice(0, kept) }
        : undefined,
    );
  }

  return {
    pages,
    rows,
    behind,
    keepOnly,
    fetching: pages.isFetching,
    fetchMore: pages.fetchNextPage,
    holds: (edge: Edge) => pages.isSuccess && !behind && (edge === start || !pages.hasNextPage),
    needsMore: (indexes: number[]) =>
      rowsNeeded(indexes) > rows.length && pages.hasNextPage && !pages.isFetching && !pages.isError,
  };
}
