import type { HandOrder, OrderEvent, OrderState, OrderView, Proration } from "@/api";
import { parseMoney } from "@/lib/money";
import type { Values } from "../changes/change";

export const PAYMENTS: OrderEvent[] = ["purchase", "renewal", "upgrade"];

/** What can happen to a payment in each state. */
export const FOLLOW_UPS: Record<OrderState, OrderEvent[]> = {
  paid: ["refund", "dispute"],
  partly_refunded: ["refund", "refund_reversed", "dispute"],
  refunded: ["refund_reversed"],
  disputed: ["dispute_won", "dispute_lost"],
  charged_back: ["dispute_won"],
};

export function paymentsOpenTo(event: OrderEvent, orders: readonly OrderView[]): OrderView[] {
  return orders.filter(({ state }) => state && FOLLOW_UPS[state].includes(event));
}

/** What the form's values mean. A field that its event does not show keeps its text, and counts for nothing. */
export function readOrder(values: Values, orders: readonly OrderView[]) {
  const event = values.event as OrderEvent;
  const isPayment = PAYMENTS.includes(event);
  const payment = paymentsOpenTo(event, orders).find(({ id }) => id === values.order);
  const currency = payment?.currency ?? values.currency?.trim().toUpperCase() ?? "";
  const takesAmount = isPayment || event === "refund" || event === "refund_reversed";
  return { event, isPayment, payment, currency, takesAmount };
}

export const NO_DETAILS: Omit<HandOrder, "event"> = {
  id: null,
  order: null,
  amount: null,
  currency: null,
  tier: null,
  proration: null,
  expires: null,
  notify: false,
};

/** Null until enough is filled in. */
export function toHandOrder(values: Values, orders: readonly OrderView[]): HandOrder | null {
  const { event, isPayment, payment, currency, takesAmount } = readOrder(values, orders);
  const typed = takesAmount && values.amount?.trim();
  const amount = typed ? parseMoney(typed, currency) : null;
  if ((typed && amount === null) || !(isPayment || payment) || (event === "upgrade" && !values.tier)) return null;
  return {
    ...NO_DETAILS,
    event,
    id: values.id?.trim() || null,
    order: payment?.id ?? null,
    notify: isPayment && Boolean(values.notify),
    ...(amount !== null && { amount, currency: currency || null }),
    ...(event === "upgrade" && { tier: values.tier, proration: values.proration as Proration }),
    ...(event === "renewal" && { expires: values.expires || null }),
  };
}
