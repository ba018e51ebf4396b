import type { RenewalsDue } from "@/api";
import { formatMoney } from "@/lib/money";
import { formatCount, plural } from "@/lib/words";
import { FigureLink, FigureRow, Method, Panel } from "./parts";

export function DuePanel({ due, method }: { due: RenewalsDue[]; method: string }) {
  return (
    <Panel title="Renewals due">
      <div className="-mx-2 -mt-1.5 flex flex-col gap-1.5">
        {due.map(({ days, licenses, values }) => (
          <div key={days}>
            <FigureRow figure={licenses} value={plural(licenses.value, "license")}>
              <span className="text-muted">Next {days} days</span>
            </FigureRow>
            <div className="flex flex-wrap items-baseline gap-x-2">
              {values.length === 0 && <p className="px-2 py-1 text-muted">—</p>}
              {values.map(({ currency, licenses, value }) => (
                <FigureLink
                  key={currency}
                  figure={value}
                  className={currency ? "text-xl font-semibold tracking-tight" : "py-1"}
                >
                  {currency ? formatMoney(value.value, currency) : `${formatCount(licenses)} with no price`}
                </FigureLink>
              ))}
            </div>
          </div>
        ))}
      </div>
      <Method>{method}</Method>
    </Panel>
  );
}
