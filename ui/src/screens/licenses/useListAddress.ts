import { useNavigate, useParams, useSearch } from "@tanstack/react-router";
import type { LicenseId } from "@/api";
import { fromSearch, parseSearch, type LicenseSearch } from "./filterSearch";

/** The filter, the order and the open license all live in the address, so any of them can be linked to. */
export function useListAddress() {
  const navigate = useNavigate();
  const search = parseSearch(useSearch({ from: "/licenses" }));
  const { id: openId } = useParams({ strict: false });

  function go(id: LicenseId | undefined, next: LicenseSearch) {
    const rest = { search: parseSearch(next), replace: Boolean(id) === Boolean(openId) };
    void (id ? navigate({ to: "/licenses/$id", params: { id }, ...rest }) : navigate({ to: "/licenses", ...rest }));
  }

  return {
    search,
    ...fromSearch(search),
    openId,
    open: (id: LicenseId, changes?: LicenseSearch) => go(id, { ...search, ...changes }),
    close: () => go(undefined, search),
    change: (changes: LicenseSearch) => go(openId, { ...search, ...changes }),
    clear: () => go(openId, {}),
  };
}
