import { NEW_TIER, type FullTier, type Per, type Tier } from "@/api";
import { parseMoney, toMoneyInput } from "@/lib/money";
import { EVERY_PRODUCT } from "../task";

/** A unit of "lifetime" takes no count. */
interface TermValues {
  count: string;
  unit: string;
}

interface NamedValue {
  name: string;
  value: string;
  /** Only a quota has one. */
  per?: Per;
}

/** The fields that the editor holds in a form of its own: numbers as they were typed, and maps as rows. */
interface EditedValues {
  everyProduct: boolean;
  features: NamedValue[];
  limits: NamedValue[];
  quotas: NamedValue[];
  term: TermValues;
  updates_term: TermValues;
  price: string;
  currency: string;
  max_activations: string;
  grace_days: string;
  /** Where the host's errors about a whole list are shown. */
  lists?: Record<"features" | "limits" | "quotas", undefined>;
}

/** Every other field of a tier passes through the editor as it is. */
export type TierValues = Omit<FullTier, keyof EditedValues> & EditedValues;

export const AMOUNT = {
  validate: (text: string) => /^(\d{1,15}|-1|unlimited)$/i.test(text.trim()) || 'Type a whole number, or "unlimited".',
};

const fromAmount = (amount: number) => (amount < 0 ? "unlimited" : String(amount));
const toAmount = (text: string) => (/unlimited/i.test(text) ? -1 : Number(text));

function fromTerm(term: string): TermValues {
  const [count = "1", unit] = term.split(" ");
  return unit ? { count, unit: unit.replace(/s$/, "") } : { count: "1", unit: "lifetime" };
}

const toTerm = ({ count, unit }: TermValues) => (unit === "lifetime" ? unit : `${count.trim()} ${unit}`);

export function fromTier(tier: FullTier = { ...NEW_TIER, products: [] }): TierValues {
  const { products, features, limits, quotas, price } = tier;
  const currency = tier.currency ?? "";
  return {
    ...tier,
    everyProduct: products.includes(EVERY_PRODUCT),
    products: products.filter((code) => code !== EVERY_PRODUCT),
    features: Object.entries(features).map(([name, on]) => ({ name, value: on ? "on" : "off" })),
    limits: Object.entries(limits).map(([name, limit]) => ({ name, value: fromAmount(limit) })),
    quotas: Object.entries(quotas).map(([name, { limit, per }]) => ({ name, value: fromAmount(limit), per })),
    term: fromTerm(tier.term),
    updates_term: fromTerm(tier.updates_term ?? "lifetime"),
    price: price === null ? "" : toMoneyInput(price, currency),
    currency,
    max_activations: fromAmount(tier.max_activations),
    grace_days: String(tier.grace_days),
  };
}

export function toTier({ everyProduct, ...values }: TierValues): Tier {
  const { term, updates_term } = values;
  delete values.lists;
  const currency = values.currency.trim().toUpperCase();
  const byName = <Value>(rows: NamedValue[], value: (row: NamedValue) => Value) =>
    Object.fromEntries(rows.map((row) => [row.name.trim(), value(row)]));
  return {
    ...values,
    key: values.key.trim(),
    name: values.name.trim(),
    products: everyProduct ? [EVERY_PRODUCT] : values.products,
    features: byName(values.features, ({ value }) => value === "on"),
    limits: byName(values.limits, ({ value }) => toAmount(value)),
    quotas: byName(values.quotas, ({ value, per = "month" }) => ({ limit: toAmount(value), per })),
    term: toTerm(term),
    updates_term: term.unit === "lifetime" && updates_term.unit !== "lifetime" ? toTerm(updates_term) : null,
    price: parseMoney(values.price, currency),
    currency: currency || null,
    max_activations: toAmount(values.max_activations),
    grace_days: Number(values.grace_days),
  };
}
