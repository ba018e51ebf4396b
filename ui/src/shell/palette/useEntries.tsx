import { useNavigate } from "@tanstack/react-router";
import { KeyRound, List, Stethoscope, User } from "lucide-react";
import { useState, type ReactNode } from "react";
import { StatusBadge } from "@/components/StatusBadge";
import { formatRelative } from "@/lib/dates";
import { withUnicodeDomains } from "@/lib/sites";
import { outcomeOf } from "@/screens/license/activity/attemptWords";
import { offeredActions, type Action } from "../actions";
import { useMatches } from "./useMatches";

export interface Entry extends Action {
  id: string;
  detail?: string;
  aside?: ReactNode;
}

export interface EntryGroup {
  heading: string;
  entries: Entry[];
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
  const found = useMatches(search);

  const actions = offered.map(({ heading, actions }) => ({
    heading,
    entries: actions
      .filter((action) => matches(action, search))
      .map((action) => ({ ...action, id: `${heading}/${action.label}` })),
  }));
  const licenses = found.licenses.map((row): Entry => ({
    id: row.id,
    icon: KeyRound,
    label: row.customer,
    detail: [row.tier_name, row.site ? withUnicodeDomains(row.site) : row.masked_key].join(" · "),
    aside: <StatusBadge status={row.status} />,
    onSelect: () => void navigate({ to: "/licenses/$id", params: { id: row.id }, search: { search } }),
  }));
  const refused = found.refused.map(({ license, attempt }): Entry => ({
    id: license.id,
    icon: KeyRound,
    label: license.customer,
    detail: [license.tier_name, outcomeOf(attempt), formatRelative(attempt.at)].join(" · "),
    aside: <StatusBadge status={license.status} />,
    onSelect: () => void navigate({ to: "/licenses/$id", params: { id: license.id } }),
  }));
  const customers = found.customers.map(({ id, label, email }): Entry => ({
    id,
    icon: User,
    label,
    detail: email === label ? undefined : (email ?? undefined),
    onSelect: () => void navigate({ to: "/customers/$id", params: { id } }),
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

  const unmatched = !found.behind && licenses.length + refused.length + customers.length === 0;
  const nothing = `No license or customer matches${found.serverFailed ? ", and the server cannot say whether it was refused" : ""}`;
  const groups: EntryGroup[] = [
    ...actions,
    { heading: "Licenses", entries: licenses },
    { heading: "Licenses that refused this site", entries: refused },
    { heading: "Customers", entries: customers },
    { heading: unmatched ? nothing : "More", entries: search ? further : [] },
  ];
  return {
    groups: groups.filter(({ entries }) => entries.length > 0),
    /** The records shown are still those of the text before. */
    behind: found.behind,
    error: found.error,
  };
}
