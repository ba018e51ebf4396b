import { Receipt } from "lucide-react";
import { useState } from "react";
import type { Business, Revenue, TierRevenue } from "@/api";
import { EmptyState } from "@/components/EmptyState";
import { Segmented } from "@/components/Segmented";
import { Select } from "@/components/Select";
import { Truncate } from "@/components/Truncate";
import { formatMoney, toMoneyInput } from "@/lib/money";
import { plural } from "@/lib/words";
import { formatBriefly } from "./figureWords";
import type { Series } from "./MonthChart";
import { Chart, COLORS, FigureLink, FigureRow, Headline, Method, Panel, Swatch } from "./parts";

const { grey, ...vivid } = COLORS;
const TIER_COLORS = Object.values(vivid);
const MOST_SEGMENTS = 6;

export function RevenuePanel({ revenue, unpriced, months, methods }: Business) {
  const [chosen, setChosen] = useState<string>();
  const shown = revenue.find(({ currency }) => currency === chosen) ?? revenue[0];
  const choice = shown && revenue.length > 1 && (
    <CurrencyChoice currencies={revenue.map(({ currency }) => currency)} value={shown.currency} onChange={setChosen} />
  );
  return (
    <Panel title="Revenue" actions={choice}>
      {shown ? (
        <>
          <div className="-mx-2 -mt-1 flex flex-wrap gap-x-6">
            {revenue.map(({ currency, total }) => (
              <Headline key={currency} figure={total} value={formatMoney(total.value, currency)}>
                Paid in {currency}
              </Headline>
            ))}
          </div>
          <ByMonthAndTier revenue={shown} starts={months.map(({ start }) => start)} />
        </>
      ) : (
        <EmptyState icon={Receipt} title="No payment with an amount in these months">
          Revenue comes from orders: your shop's, Stripe's, and those that you record on a license.
        </EmptyState>
      )}
      <Method>
        {methods.revenue}{" "}
        {unpriced.value > 0 && (
          <FigureLink figure={unpriced} className="link px-0">
            Left out: {plural(unpriced.value, "payment")} of no known amount.
          </FigureLink>
        )}
      </Method>
    </Panel>
  );
}

interface CurrencyChoiceProps {
  currencies: string[];
  value: string;
  onChange: (currency: string) => void;
}

function CurrencyChoice({ currencies, value, onChange }: CurrencyChoiceProps) {
  const label = "Currency of the chart";
  if (currencies.length <= MOST_SEGMENTS)
    return (
      <Segmented {...{ label, value, onChange }} options={currencies.map((one) => ({ value: one, label: one }))} />
    );
  return (
    <Select aria-label={label} value={value} onChange={({ target }) => onChange(target.value)}>
      {currencies.map((one) => (
        <option key={one}>{one}</option>
      ))}
    </Select>
  );
}

function ByMonthAndTier({ revenue: { currency, months, tiers }, starts }: { revenue: Revenue; starts: string[] }) {
  return (
    <div className="grid grid-cols-[minmax(0,1fr)_clamp(14rem,24%,18rem)] gap-5">
      <Chart
        className="h-62"
        starts={starts}
        series={seriesOf(tiers)}
        totals={months}
        format={(value) => formatMoney(value, currency)}
        brief={(value) => formatBriefly(Number(toMoneyInput(value, currency)))}
      />
      <div className="-mr-2 flex h-62 flex-col">
        <h3 className="px-2 pb-1 text-xs text-muted">By tier, in {currency}</h3>
        <ul className="overflow-y-auto">
          {tiers.map(({ name, total }, rank) => (
            <li key={total.behind.tiers.join()}>
              <FigureRow figure={total} value={formatMoney(total.value, currency)}>
                <Swatch color={TIER_COLORS[rank] ?? grey} />
                <Truncate>{name}</Truncate>
              </FigureRow>
            </li>
          ))}
        </ul>
      </div>
    </div>
  );
}

/** The largest tiers have a colour each, and the rest share one part of each bar. */
function seriesOf(tiers: TierRevenue[]): Series[] {
  const series = tiers.map(({ name, months }, rank) => ({ name, months, color: TIER_COLORS[rank] ?? grey }));
  const rest = series.splice(TIER_COLORS.length);
  if (rest.length === 0) return series;
  const others = rest.reduce((all, next) => ({
    ...all,
    name: "Other tiers",
    months: all.months.map(({ value, behind }, index) => ({
      value: value + (next.months[index]?.value ?? 0),
      behind: { ...behind, tiers: [...behind.tiers, ...(next.months[index]?.behind.tiers ?? [])] },
    })),
  }));
  return [...series, others];
}
