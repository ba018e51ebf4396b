import type { EventQuery, FigureKind } from "@/api";
import { daysUntil, formatDate } from "@/lib/dates";
import { formatList, plural } from "@/lib/words";

export const FIGURE_KINDS: Record<FigureKind, string> = {
  new: "New",
  renewed: "Renewed",
  lapsed: "Lapsed",
  due: "Due to renew",
  paid: "Paid",
  unpriced: "Paid an unknown amount",
  converted: "Trial converted",
  trial_ended: "Trial ran out",
};

/** "Mar 2027" */
export function formatMonth(day: string): string {
  return formatDate(day).replace(/^\d+ /, "");
}

/** "Paid in EUR, Mar 2027, Team" */
export function describeFigure(figure: EventQuery, catalog: readonly { key: string; name: string }[] = []): string {
  const { kind, from, to, tiers, currency } = figure;
  const isLastOfMonth = new Date(Date.parse(to) + 86_400_000).getUTCDate() === 1;
  const isMonth = from.endsWith("-01") && isLastOfMonth && daysUntil(to, new Date(from)) < 31;
  const names = tiers.map((tier) => catalog.find(({ key }) => key === tier)?.name ?? tier);
  return [
    currency ? `${FIGURE_KINDS[kind]} in ${currency}` : FIGURE_KINDS[kind],
    isMonth ? formatMonth(from) : `${formatDate(from)} to ${formatDate(to)}`,
    names.length > 2 ? plural(names.length, "tier") : formatList(names),
  ]
    .filter(Boolean)
    .join(", ");
}

const compact = new Intl.NumberFormat("en", { notation: "compact" });

/** "4.2K" */
export function formatBriefly(number: number): string {
  return compact.format(number);
}
