import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { api, type LicenseId } from "@/api";

interface HistoryScope {
  license?: LicenseId;
  search?: string;
  pageSize: number;
}

export function useHistory({ license, search, pageSize }: HistoryScope) {
  return useInfiniteQuery({
    queryKey: ["history", license, search, pageSize],
    queryFn: ({ pageParam }) =>
      api.history({ license: license ?? null, search: search || null, after: pageParam, limit: pageSize }),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next,
    select: ({ pages }) => ({
      entries: pages.flatMap((page) => page.entries),
      olderUnavailable: pages.at(-1)?.older_unavailable,
    }),
    // Results stay while a search is typed, but one license's changes must never show under another.
    placeholderData: license ? undefined : keepPreviousData,
  });
}
