import { keepPreviousData, skipToken, useQuery } from "@tanstack/react-query";
import { api, useServer, type LicenseRow } from "@/api";
import { useDebounced } from "@/lib/useDebounced";

const MOST_LICENSES = 6;
const MOST_CUSTOMERS = 3;
/** A customer's live license may be older than many that have ended. */
const LICENSES_OF_AN_ADDRESS = 100;
const DOMAIN = /^[^\s@]+\.[^\s@]{2,}$/;

async function find(search: string) {
  const order = { by: "newest", reversed: false } as const;
  const limit = search.includes("@") ? LICENSES_OF_AN_ADDRESS : MOST_LICENSES;
  const [licenses, customers] = await Promise.all([
    api.listLicenses({ filter: { search }, order, after: null, limit }),
    api.listCustomers(search, null, limit),
  ]);
  // "ann@" also finds "joann@", whose key must not come first.
  const isOther = ({ email }: { email: string | null }) => Number(email !== search.toLowerCase());
  const isDead = ({ status }: LicenseRow) => Number(status !== "active" && status !== "grace");
  return {
    licenses: licenses.rows.sort((a, b) => isOther(a) - isOther(b) || isDead(a) - isDead(b)).slice(0, MOST_LICENSES),
    customers: customers.rows.sort((a, b) => isOther(a) - isOther(b)).slice(0, MOST_CUSTOMERS),
  };
}

/** The records that match. A domain that was only ever refused is on no license, so then the server is asked. */
export function useMatches(search: string) {
  const found = useQuery({
    queryKey: ["palette", search],
    queryFn: search ? () => find(search) : skipToken,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const { licenses = [], customers = [] } = (search && found.data) || {};
  const searching = search !== "" && (found.isPlaceholderData || found.isPending);

  const asksServer = Boolean(useServer()) && DOMAIN.test(search) && licenses.length === 0;
  const settled = useDebounced(search, 200) === search;
  const refusals = useQuery({
    queryKey: ["palette-refusals", search],
    queryFn: asksServer && settled && !searching ? () => api.refusalsOf(search) : skipToken,
    meta: { manual: true },
    gcTime: 0,
  });

  return {
    licenses,
    customers,
    refused: refusals.data?.slice(0, MOST_LICENSES) ?? [],
    serverFailed: refusals.isError,
    /** What is listed is not yet the answer to this text. */
    behind: searching || (asksServer && refusals.isPending),
    error: found.error,
  };
}
