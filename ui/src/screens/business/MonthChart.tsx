import type { KeyboardEvent } from "react";
import { Bar, BarChart, XAxis, YAxis, type BarShapeProps, type XAxisTickContentProps } from "recharts";
import type { Figure } from "@/api";
import { ChartLink } from "@/screens/overview/ChartLink";
import { formatMonth } from "./figureWords";

export interface Series {
  name: string;
  color: string;
  months: Figure[];
}

export interface MonthChartProps {
  /** The first day of each month. */
  starts: string[];
  /** Seven at most. */
  series: Series[];
  /** With these, the series are stacked, each month under its total. */
  totals?: Figure[];
  format: (value: number) => string;
  /** For the label on a bar. */
  brief: (value: number) => string;
}

interface Month {
  start: string;
  index: number;
  chart: MonthChartProps;
}

const SLOTS_A_MONTH = 8;
const DIGIT_WIDTH = 6;
const STEPS: Partial<Record<string, number>> = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

// Made once: a new function on each render would rebuild the bars, and take the keyboard focus with them.
const SLOTS = Array.from({ length: SLOTS_A_MONTH - 1 }, (_, slot) => ({
  dataKey: (month: Month) => valuesOf(month)[slot] ?? 0,
  shape: (bar: BarShapeProps) => <MonthBar bar={bar} slot={slot} />,
}));

const valuesOf = ({ chart, index }: Month) => chart.series.map(({ months }) => months[index]?.value ?? 0);

/** The chart is one tab stop, and the arrow keys go from bar to bar. */
export function MonthChart(chart: MonthChartProps) {
  return (
    <div className="group absolute inset-0 [&_[tabindex='-1']]:outline-none" onKeyDown={step}>
      <BarChart
        responsive
        width="100%"
        height="100%"
        data={chart.starts.map((start, index): Month => ({ start, index, chart }))}
        accessibilityLayer={false}
        barCategoryGap={chart.totals ? "16%" : "10%"}
        barGap={1}
        margin={{ top: 20 }}
      >
        <XAxis
          dataKey="start"
          interval={0}
          height={36}
          tickLine={false}
          stroke="var(--color-line-strong)"
          tick={Tick}
        />
        <YAxis domain={[0, "dataMax"]} hide />
        {SLOTS.slice(0, chart.series.length).map((slot, key) => (
          <Bar key={key} {...slot} stackId={chart.totals && "month"} isAnimationActive={false} />
        ))}
      </BarChart>
      <p className="invisible absolute right-0 -bottom-1 text-[11px] text-muted group-has-focus-visible:visible">
        ← → move, Enter opens
      </p>
    </div>
  );
}

function step(event: KeyboardEvent<HTMLElement>): void {
  const by = STEPS[event.key];
  if (!by) return;
  event.preventDefault();
  const links = [...event.currentTarget.querySelectorAll<SVGElement>("[data-place]")];
  links.sort((a, b) => Number(a.dataset.place) - Number(b.dataset.place));
  links[links.findIndex((link) => link === event.target) + by]?.focus();
}

function Tick({ x, y, index, payload }: XAxisTickContentProps) {
  const [month, year] = formatMonth(String(payload.value)).split(" ");
  return (
    <text x={x} y={y} dy={9} textAnchor="middle" className="fill-muted text-[11px]">
      {month}
      {(index === 0 || month === "Jan") && (
        <tspan x={x} dy={14}>
          {year}
        </tspan>
      )}
    </text>
  );
}

function MonthBar({ bar: { x, y, width, height, payload }, slot }: { bar: BarShapeProps; slot: number }) {
  const month = payload as Month;
  const { chart, index, start } = month;
  const series = chart.series[slot];
  const figure = series?.months[index];
  if (!series || !figure || figure.value <= 0) return <g />;

  const values = valuesOf(month);
  const isFirst =
    values.findIndex((value) => value > 0) === slot &&
    chart.series.every(({ months }) => months.slice(0, index).every(({ value }) => value <= 0));
  const total = values.findLastIndex((value) => value > 0) === slot ? chart.totals?.[index] : undefined;
  const link = (name: string, { value, behind }: Figure, place: number) => ({
    name: `${name}, ${formatMonth(start)}: ${chart.format(value)}`,
    filter: { figure: behind },
    tabIndex: isFirst && place === slot ? 0 : -1,
    "data-place": index * SLOTS_A_MONTH + place,
  });
  const label = (value: number) => (
    <text
      aria-hidden
      x={x + width / 2}
      y={y - 5}
      textAnchor="middle"
      className="pointer-events-none fill-muted text-[11px]"
    >
      {chart.brief(value)}
    </text>
  );
  const hasRoom = chart.brief(figure.value).length * DIGIT_WIDTH <= width + 2;
  return (
    <>
      <ChartLink {...link(series.name, figure, slot)}>
        <rect x={x} y={y} width={width} height={Math.max(height - 1, 1)} rx={2} fill={series.color} />
      </ChartLink>
      {!chart.totals && hasRoom && label(figure.value)}
      {total && (
        <ChartLink {...link("All tiers", total, SLOTS_A_MONTH - 1)}>
          <rect x={x - 2} y={y - 17} width={width + 4} height={16} rx={2} fill="transparent" />
        </ChartLink>
      )}
      {total && label(total.value)}
    </>
  );
}
