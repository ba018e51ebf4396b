import type { OrderEvent, OrderState, OrderView } from "@/api";
import type { Tone } from "@/components/tones";
import { formatMoney } from "@/lib/money";

export const EVENTS: Record<OrderEvent, string> = {
  purchase: "Purchase",
  renewal: "Renewal",
  upgrade: "Upgrade",
  payment_failed: "Failed payment",
  refund: "Refund",
  refund_reversed: "Refund reversed",
  dispute: "Dispute",
  dispute_won: "Dispute won",
  dispute_lost: "Dispute lost",
  cancellation: "Will not renew",
  cancellation_reversed: "Renews again",
};

export const ORDER_STATES: Record<OrderState, { label: string; tone: Tone }> = {
  paid: { label: "Paid", tone: "success" },
  partly_refunded: { label: "Partly refunded", tone: "info" },
  refunded: { label: "Refunded", tone: "neutral" },
  disputed: { label: "Disputed", tone: "warning" },
  charged_back: { label: "Charged back", tone: "danger" },
};

/** Null where the shop did not say. */
export function formatAmount({ amount, currency }: Pick<OrderView, "amount" | "currency">): string | null {
  return amount === null ? null : formatMoney(amount, currency ?? "");
}
