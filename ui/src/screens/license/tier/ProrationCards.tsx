import type { Proration, Quote, TierChangeOption } from "@/api";
import { RadioCards } from "@/components/RadioCards";
import { formatDate } from "@/lib/dates";
import { formatMoney } from "@/lib/money";

export const PRORATIONS: Record<Proration, string> = {
  keep: "Keep the expiry",
  restart: "Start a new term",
  convert: "Convert the credit",
};

function amount({ due, currency }: Quote): string {
  if (due === 0) return "Nothing due";
  return `${formatMoney(Math.abs(due), currency)} ${due > 0 ? "due" : "to refund"}`;
}

interface ProrationCardsProps {
  options: readonly TierChangeOption[];
  chosen: TierChangeOption;
  onChange: (proration: Proration) => void;
}

export function ProrationCards({ options, chosen, onChange }: ProrationCardsProps) {
  const cards = options.map(({ proration, quote, expires_at }) => ({
    value: proration,
    label: PRORATIONS[proration],
    description: (
      <>
        {quote && <span className="block py-0.5 text-base font-semibold text-fg tabular-nums">{amount(quote)}</span>}
        {expires_at ? `Valid through ${formatDate(expires_at)}` : "Never expires"}
      </>
    ),
  }));
  return (
    <div>
      <RadioCards
        label="Time left"
        columns={options.length > 1 ? 3 : 1}
        options={cards}
        value={chosen.proration}
        onChange={onChange}
      />
      <p className="mt-1.5 text-xs text-muted">
        {chosen.quote
          ? `The unused time is worth ${formatMoney(chosen.quote.credit, chosen.quote.currency)}. This is a quote: Keydesk takes no payment.`
          : "There is no quote for these two tiers. The change works all the same."}
      </p>
    </div>
  );
}
