import { Link } from "@tanstack/react-router";
import { Bar, BarChart, XAxis, YAxis, type BarShapeProps } from "recharts";
import type { Status, TierCount } from "@/api";
import { STATUSES } from "@/components/StatusBadge";
import { Truncate } from "@/components/Truncate";
import { formatCount, plural } from "@/lib/words";
import { ChartLink } from "./ChartLink";
import { STATUS_COLORS } from "./statusColors";
import { StatusKey } from "./StatusTiles";

const ROW = 28;

// Made once: a new function on each render would rebuild the bars, and take the keyboard focus with them.
const SERIES = (Object.keys(STATUSES) as Status[]).map((status) => {
  const count = (tier: TierCount) => tier.by_status.find((each) => each.status === status)?.count ?? 0;
  const shape = ({ x, y, width, height, payload }: BarShapeProps) => {
    const tier = payload as TierCount;
    if (count(tier) === 0) return <g />;
    const label = `${tier.name}, ${STATUSES[status].label.toLowerCase()}`;
    return (
      <ChartLink name={`${label}: ${plural(count(tier), "license")}`} filter={{ tier: tier.tier, status }}>
        <rect x={x} y={y} width={Math.max(width - 1, 1)} height={height} rx={2} fill={STATUS_COLORS[status]} />
      </ChartLink>
    );
  };
  return { status, count, shape };
});

export function TierChart({ tiers }: { tiers: TierCount[] }) {
  return (
    <>
      <div className="grid grid-cols-[12rem_minmax(0,1fr)] gap-1">
        {/* The axis is a list of links, because SVG text can neither end in an ellipsis nor be a row. */}
        <ul className="-ml-2">
          {tiers.map(({ tier, name, count }) => (
            <li key={tier}>
              <Link
                to="/licenses"
                search={{ tier }}
                style={{ height: ROW }}
                className="flex items-center justify-between gap-2 rounded-md px-2 hover:bg-subtle"
              >
                <Truncate>{name}</Truncate> <span className="font-medium tabular-nums">{formatCount(count)}</span>
              </Link>
            </li>
          ))}
        </ul>
        <BarChart
          responsive
          layout="vertical"
          width="100%"
          height={ROW * tiers.length}
          data={tiers}
          accessibilityLayer={false}
          barSize={16}
          margin={{ left: 2, right: 2 }}
          className="outline-none [&_[tabindex='-1']]:outline-none"
        >
          <XAxis type="number" domain={[0, "dataMax"]} hide />
          <YAxis type="category" dataKey="tier" hide />
          {SERIES.map(({ status, count, shape }) => (
            <Bar key={status} dataKey={count} stackId="licenses" isAnimationActive={false} shape={shape} />
          ))}
        </BarChart>
      </div>
      <div className="flex justify-end gap-4 text-xs text-muted">
        {SERIES.map(({ status }) => (
          <StatusKey key={status} status={status} />
        ))}
      </div>
    </>
  );
}
