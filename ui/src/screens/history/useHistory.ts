import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { api, type HistoryQuery } from "@/api";

type HistoryScope = Omit<HistoryQuery, "after" | "limit"> & { pageSize: number };

export function useHistory({ pageSize, ...scope }: HistoryScope) {
  return useInfiniteQuery({
    queryKey: ["history", scope, pageSize],
    queryFn: ({ pageParam }) => api.history({ ...scope, after: pageParam, limit: pageSize }),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next,
    select: ({ pages }) => ({
      entries: pages.flatMap((page) => page.entries),
      olderUnavailable: pages.at(-1)?.older_unavailable,
    }),
    // Results stay while a search is typed, but one record's changes must never show under another.
    placeholderData: scope.license || scope.customer ? undefined : keepPreviousData,
  });
}
