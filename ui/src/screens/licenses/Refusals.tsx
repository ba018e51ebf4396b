import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { api, useServer } from "@/api";
import { Section } from "@/components/Section";
import { StatusBadge } from "@/components/StatusBadge";
import { Truncate } from "@/components/Truncate";
import { formatRelative } from "@/lib/dates";
import { toAppError } from "@/lib/errors";
import { withUnicodeDomains } from "@/lib/sites";
import { useDebounced } from "@/lib/useDebounced";
import { outcomeOf } from "@/screens/license/activity/attemptWords";

/** A site that was refused is on no license, so only the server's log leads from it to one. */
export function Refusals({ search }: { search: string }) {
  // A pasted address may have a key after its question mark.
  const site = search.trim().replace(/[?#].*/, "");
  const [settled, connected] = [useDebounced(site, 300) === site, Boolean(useServer())];
  const { data, error } = useQuery({
    queryKey: ["server", "refusals", site],
    queryFn: () => api.refusalsOf(site),
    enabled: connected && settled && /^[^\s@]+\.[^\s@]+$/.test(site),
    meta: { manual: true },
    refetchOnWindowFocus: false,
    gcTime: 0,
  });

  if (error) {
    const why = toAppError(error).message;
    return <p className="px-5 pt-4 wrap-anywhere text-muted">It is not known whether this site was refused. {why}</p>;
  }
  if (!data?.length) return null;
  return (
    <Section title="Licenses that refused this site" className="shrink-0 px-5 pt-4">
      <ul className="divide-y overflow-hidden rounded-lg border">
        {data.map(({ license, attempt }) => (
          <li key={license.id}>
            <Link
              to="/licenses/$id"
              params={{ id: license.id }}
              search={{ search }}
              className="flex items-center gap-3 px-3 py-1.5 -outline-offset-2 hover:bg-subtle"
            >
              <span className="min-w-0 flex-1">
                <Truncate className="w-fit max-w-full font-medium">{license.customer}</Truncate>{" "}
                <Truncate className="text-xs text-muted">
                  {[
                    outcomeOf(attempt),
                    attempt.site && withUnicodeDomains(attempt.site),
                    formatRelative(attempt.at),
                    license.tier_name,
                  ]
                    .filter(Boolean)
                    .join(" · ")}
                </Truncate>
              </span>{" "}
              <StatusBadge status={license.status} />
            </Link>
          </li>
        ))}
      </ul>
    </Section>
  );
}
