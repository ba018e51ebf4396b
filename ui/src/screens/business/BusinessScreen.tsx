import { useQuery } from "@tanstack/react-query";
import { ChartColumn } from "lucide-react";
import { api, type Business } from "@/api";
import { EmptyState } from "@/components/EmptyState";
import { Loaded } from "@/components/Loaded";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { DuePanel } from "./DuePanel";
import { formatMonth } from "./figureWords";
import { MovementPanel } from "./MovementPanel";
import { Method } from "./parts";
import { RatePanel } from "./RatePanel";
import { RevenuePanel } from "./RevenuePanel";

export function BusinessScreen() {
  const query = useQuery({ queryKey: ["business"], queryFn: api.business });
  const [first, last] = [query.data?.months[0], query.data?.months.at(-1)];
  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader
        title="Business"
        meta={first && last && `${formatMonth(first.start)} to ${formatMonth(last.start)}`}
      />
      <ScreenBody className="gap-3">
        <Loaded query={query} lines={10}>
          {(business) => <Figures {...business} />}
        </Loaded>
      </ScreenBody>
    </div>
  );
}

function Figures(business: Business) {
  const { renewal_rate, trial_conversion, revenue, due, methods } = business;
  const counts = [business.new, business.renewed, business.lapsed, business.unpriced, trial_conversion.lost];
  if (revenue.length === 0 && [...counts, ...due.map(({ licenses }) => licenses)].every(({ value }) => value === 0)) {
    return (
      <EmptyState icon={ChartColumn} title="Nothing to count yet">
        Once you sell or issue a license, this shows your revenue, renewals and trials over twelve months. Test orders
        are left out.
      </EmptyState>
    );
  }
  return (
    <>
      <RevenuePanel {...business} />
      <div className="grid grid-cols-[minmax(0,4fr)_minmax(0,3fr)_minmax(0,3fr)] gap-3">
        <DuePanel due={due} method={methods.due} />
        <RatePanel
          title="Renewal rate"
          rate={renewal_rate}
          names={["Renewed", "Lapsed"]}
          method={methods.renewal_rate}
        />
        <RatePanel
          title="Trial conversion"
          rate={trial_conversion}
          names={["Converted", "Ran out"]}
          method={methods.trial_conversion}
        />
      </div>
      <MovementPanel {...business} />
      <Method>{methods.all} Each figure opens the licenses behind it.</Method>
    </>
  );
}
