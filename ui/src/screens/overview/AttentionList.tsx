import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { ChevronRight, CircleCheck } from "lucide-react";
import { queries, type Attention } from "@/api";
import { EmptyState } from "@/components/EmptyState";
import { Section } from "@/components/Section";
import { formatCount } from "@/lib/words";
import { toSearch } from "../licenses/filterSearch";
import type { AttentionRow } from "./useServerAttention";

export function AttentionList({ items, onServer }: { items: Attention[]; onServer: AttentionRow[] }) {
  const review = useQuery(queries.syncStatus).data?.review ?? 0;
  const toSign = useQuery(queries.signingQueue).data?.count ?? 0;
  const all: AttentionRow[] = [
    ...onServer,
    { label: "Changes to review", count: review, link: { to: "/sync" } },
    { label: "Offline keys to sign", count: toSign, link: { to: "/offline" } },
    ...items.map(({ filter, ...item }) => ({ ...item, link: { to: "/licenses", search: toSearch(filter) } as const })),
  ];
  const rows = all.filter(({ count }) => count > 0);

  return (
    <Section title="Needs attention" className="h-full">
      {rows.length === 0 ? (
        <EmptyState icon={CircleCheck} tone="success" title="Nothing needs attention" />
      ) : (
        <ul className="-mx-2">
          {rows.map(({ label, count, link }) => (
            <li key={label}>
              <Link {...link} className="flex items-center gap-1.5 rounded-md py-1.5 pr-1 pl-2 hover:bg-subtle">
                <span className="flex-1">{label}</span>{" "}
                <span className="font-semibold tabular-nums">{formatCount(count)}</span>
                <ChevronRight aria-hidden className="text-muted" />
              </Link>
            </li>
          ))}
        </ul>
      )}
    </Section>
  );
}
