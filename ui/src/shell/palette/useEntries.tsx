import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useNavigate } from "@tanstack/react-router";
import { KeyRound, List, Stethoscope, User } from "lucide-react";
import { useState, type ReactNode } from "react";
import { api, type LicenseRow } from "@/api";
import { StatusBadge } from "@/components/StatusBadge";
import { offeredActions, type Action } from "../actions";

export interface Entry extends Action {
  id: string;
  detail?: string;
  aside?: ReactNode;
}

export interface EntryGroup {
  heading: string;
  entries: Entry[];
}

const MOST_LICENSES = 6;
const MOST_CUSTOMERS = 3;

async function findLicenses(search: string): Promise<LicenseRow[]> {
  if (!search) return [];
  const order = { by: "newest", reversed: false } as const;
  return (await api.listLicenses({ filter: { search }, order, after: null, limit: MOST_LICENSES })).rows;
}

/** Each typed word has to start a word of the action, so that a customer's name seldom matches one by chance. */
function matches({ label, keywords = "" }: Action, search: string): boolean {
  const words = `${label} ${keywords}`.toLowerCase().split(" ");
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((typed) => words.some((word) => word.startsWith(typed)));
}

/** What the palette lists for the text typed so far. */
export function useEntries(search: string) {
  const navigate = useNavigate();
  const [offered] = useState(offeredActions);
  const found = useQuery({
    queryKey: ["palette", search],
    queryFn: () => findLicenses(search),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const rows = search ? (found.data ?? []) : [];

  const actions = offered.map(({ heading, actions }) => ({
    heading,
    entries: actions
      .filter((action) => matches(action, search))
      .map((action) => ({ ...action, id: `${heading}/${action.label}` })),
  }));
  const licenses = rows.map((row): Entry => ({
    id: row.id,
    icon: KeyRound,
    label: row.customer,
    detail: [row.tier_name, row.site ?? row.masked_key].join(" · "),
    aside: <StatusBadge status={row.status} />,
    onSelect: () => void navigate({ to: "/licenses/$id", params: { id: row.id }, search: { search } }),
  }));
  const customers = [...new Map(rows.map((row) => [row.customer_id, row])).values()]
    .slice(0, MOST_CUSTOMERS)
    .map((row): Entry => ({
      id: row.customer_id,
      icon: User,
      label: row.customer,
      detail: row.email === row.customer ? undefined : (row.email ?? undefined),
      onSelect: () => void navigate({ to: "/customers/$id", params: { id: row.customer_id } }),
    }));
  const further: Entry[] = [
    {
      id: "list",
      icon: List,
      label: `Search the list for “${search}”`,
      onSelect: () => void navigate({ to: "/licenses", search: { search } }),
    },
    {
      id: "diagnose",
      icon: Stethoscope,
      label: "Diagnose it as a key",
      onSelect: () => void navigate({ to: "/diagnose", search: { key: search } }),
    },
  ];

  const groups: EntryGroup[] = [
    ...actions,
    { heading: "Licenses", entries: licenses },
    { heading: "Customers", entries: customers },
    {
      heading: rows.length === 0 && !found.isFetching ? "No license or customer matches" : "More",
      entries: search ? further : [],
    },
  ];
  return {
    groups: groups.filter(({ entries }) => entries.length > 0),
    /** The records shown are still those of the text before. */
    behind: search !== "" && (found.isPlaceholderData || found.isPending),
    error: found.error,
  };
}
