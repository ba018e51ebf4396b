import { CalendarCheck } from "lucide-react";
import { Bar, BarChart, XAxis, YAxis, type BarShapeProps, type XAxisTickContentProps } from "recharts";
import type { ExpiryWeek } from "@/api";
import { EmptyState } from "@/components/EmptyState";
import { formatDate } from "@/lib/dates";
import { plural } from "@/lib/words";
import { ChartLink } from "./ChartLink";

const compact = new Intl.NumberFormat("en", { notation: "compact" });
const dayAndMonth = (date: string) => formatDate(date).replace(/ \d+$/, "");

export function ExpiryChart({ weeks }: { weeks: ExpiryWeek[] }) {
  if (weeks.every(({ count }) => count === 0))
    return <EmptyState icon={CalendarCheck} title="No active license expires in that time" />;
  return (
    <div className="relative min-h-44 flex-1">
      <div className="absolute inset-0 [&_[tabindex='-1']]:outline-none">
        <BarChart
          responsive
          width="100%"
          height="100%"
          data={weeks}
          accessibilityLayer={false}
          barCategoryGap="14%"
          margin={{ top: 18, left: 8, right: 8 }}
        >
          <XAxis
            dataKey="from"
            interval={1}
            height={22}
            tickLine={false}
            stroke="var(--color-line-strong)"
            tick={WeekTick}
          />
          <YAxis domain={[0, "dataMax"]} hide />
          <Bar dataKey="count" isAnimationActive={false} shape={WeekBar} />
        </BarChart>
      </div>
    </div>
  );
}

function WeekTick({ x, y, payload }: XAxisTickContentProps) {
  return (
    <text x={x} y={y} dy={9} textAnchor="middle" className="fill-muted text-[11px]">
      {dayAndMonth(String(payload.value))}
    </text>
  );
}

function WeekBar({ x, y, width, height, payload }: BarShapeProps) {
  const { from, to, count, filter } = payload as ExpiryWeek;
  if (count === 0) return <g />;
  return (
    <ChartLink name={`${dayAndMonth(from)} to ${dayAndMonth(to)}: ${plural(count, "license")}`} filter={filter}>
      <rect x={x} y={y} width={width} height={height} rx={2} className="fill-accent" />
      <text x={x + width / 2} y={y - 5} textAnchor="middle" className="fill-muted text-[11px] tabular-nums">
        {compact.format(count)}
      </text>
    </ChartLink>
  );
}
