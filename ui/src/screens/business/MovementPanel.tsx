import type { Business } from "@/api";
import { formatCount, plural } from "@/lib/words";
import { FIGURE_KINDS, formatBriefly } from "./figureWords";
import { Chart, COLORS, Headline, Method, Panel, Swatch } from "./parts";

const KINDS = [
  { kind: "new", color: COLORS.indigo },
  { kind: "renewed", color: COLORS.teal },
  { kind: "lapsed", color: COLORS.grey },
] as const;

export function MovementPanel(business: Business) {
  const { months, methods } = business;
  const series = KINDS.map(({ kind, color }) => ({
    name: FIGURE_KINDS[kind],
    color,
    months: months.map((month) => month[kind]),
  }));
  return (
    <Panel title="Licenses">
      <div className="-mt-1 grid grid-cols-3 gap-x-8">
        {KINDS.map(({ kind, color }) => (
          <div key={kind} className="*:first:-ml-2">
            <Headline figure={business[kind]} value={formatCount(business[kind].value)}>
              <Swatch color={color} />
              {FIGURE_KINDS[kind]}
            </Headline>
            <Method>{methods[kind]}</Method>
          </div>
        ))}
      </div>
      <Chart
        className="mt-1 h-52"
        starts={months.map(({ start }) => start)}
        series={series}
        format={(count) => plural(count, "license")}
        brief={formatBriefly}
      />
    </Panel>
  );
}
