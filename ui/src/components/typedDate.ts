import { queryOptions, skipToken } from "@tanstack/react-query";
import { api } from "@/api";

/** The time that text like "30 days" stands for, as the host reads it; null for "never". */
export function typedDate(text: string) {
  return queryOptions({
    queryKey: ["typed-date", text],
    queryFn: text.trim() ? () => api.readDate(text) : skipToken,
    meta: { manual: true },
    gcTime: 0,
  });
}
