import type { OrderView } from "@/api";
import { formatDate } from "@/lib/dates";
import { formatMoney } from "@/lib/money";
import { formatList, plural } from "@/lib/words";
import { EVENTS, formatAmount, ORDER_STATES } from "./orderWords";

/** "$180.00 and €95.00": the payments that were not given back, each currency apart. Null where there is no sum. */
export function totalPaid(orders: readonly OrderView[]): string | null {
  const standing = orders.filter(
    ({ state, test }) => state && state !== "refunded" && state !== "charged_back" && !test,
  );
  const sums = new Map<string, bigint>();
  let unpriced = 0;
  for (const { amount, currency } of standing) {
    if (amount === null || currency === null) unpriced++;
    else sums.set(currency, (sums.get(currency) ?? 0n) + BigInt(amount));
  }
  if (sums.size === 0) return null;
  return [
    formatList([...sums].map(([currency, sum]) => formatMoney(sum, currency))),
    standing.some(({ state }) => state === "partly_refunded") && "before part refunds",
    unpriced > 0 && `and ${plural(unpriced, "payment")} of no known amount`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** For a reply to the customer: oldest first, and without test orders. */
export function ordersAsText(newestFirst: readonly OrderView[]): string {
  const orders = newestFirst.filter(({ test }) => !test).reverse();
  const lines = orders.map((order) => {
    const { at, event, id, state, tier_name } = order;
    const what = [EVENTS[event], order.order ? `of ${order.order}` : tier_name].filter(Boolean).join(" ");
    const parts = [formatDate(at), what, formatAmount(order), state && ORDER_STATES[state].label, `order ${id}`];
    return parts.filter(Boolean).join(" · ");
  });
  const total = totalPaid(orders);
  return [...lines, ...(total ? ["", `Paid in all: ${total}`] : [])].join("\n");
}
