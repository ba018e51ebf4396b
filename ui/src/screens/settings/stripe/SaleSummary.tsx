import type { UnmatchedSale } from "@/api";
import { Badge } from "@/components/Badge";
import { Truncate } from "@/components/Truncate";
import { When } from "@/components/When";
import { plural } from "@/lib/words";
import { EVENTS, formatAmount } from "@/screens/orders/orderWords";

export function buyer({ name, email, id }: UnmatchedSale): string {
  return name ?? email ?? id;
}

export function SaleSummary(sale: UnmatchedSale) {
  const { event, at, name, email, description, item, test, problem, takes_tier, events } = sale;
  const more = events > 1 && plural(events - 1, "more event");
  return (
    <div className="wrap-anywhere">
      <div className="flex items-center gap-2">
        <Truncate className="font-medium">{buyer(sale)}</Truncate>
        {name && email && <Truncate className="text-muted">{email}</Truncate>}
        {test && <Badge tone="warning">Test</Badge>}
        <span className="ml-auto shrink-0 font-medium tabular-nums">{formatAmount(sale)}</span>
      </div>
      <p className="text-xs text-muted">
        {[EVENTS[event], description, more].filter(Boolean).join(" · ")} · <When time={at} />
      </p>
      <p className="mt-1">{problem}</p>
      {takes_tier && item && (
        <p className="text-xs text-muted">
          The tier that you give it also gets <code>{item}</code>, so later sales find it by themselves.
        </p>
      )}
    </div>
  );
}
