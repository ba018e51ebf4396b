import { Link } from "@tanstack/react-router";
import type { Status, StatusCount } from "@/api";
import { STATUSES } from "@/components/StatusBadge";
import { formatCount } from "@/lib/words";
import { STATUS_COLORS } from "./statusColors";

export function StatusTiles({ total, counts }: { total: number; counts: StatusCount[] }) {
  return (
    <section aria-label="Licenses by status" className="grid grid-cols-7 divide-x overflow-hidden rounded-lg border">
      <Tile count={total} />
      {counts.map(({ status, count }) => (
        <Tile key={status} status={status} count={count} />
      ))}
    </section>
  );
}

function Tile({ status, count }: { status?: Status; count: number }) {
  return (
    <Link to="/licenses" search={{ status }} className="px-3 py-2.5 -outline-offset-2 hover:bg-subtle">
      <span className="block text-xs text-muted">{status ? <StatusKey status={status} /> : "All licenses"}</span>{" "}
      <span className="mt-0.5 block text-lg font-semibold tabular-nums">{formatCount(count)}</span>
    </Link>
  );
}

export function StatusKey({ status }: { status: Status }) {
  return (
    <span className="flex items-center gap-1.5">
      <span aria-hidden className="size-2 shrink-0 rounded-xs" style={{ background: STATUS_COLORS[status] }} />
      {STATUSES[status].label}
    </span>
  );
}
