import type { FullTier } from "@/api";
import { formatMoney } from "@/lib/money";
import { plural } from "@/lib/words";

export function priceOf({ price, currency }: FullTier): string {
  return price === null ? "—" : formatMoney(price, currency ?? "");
}

export function seatsOf({ binding, max_activations }: FullTier): string {
  if (binding === "none") return "—";
  return max_activations < 0 ? "Unlimited" : plural(max_activations, binding);
}
