import type { Binding, FullTier, KeyType, Per, Tier } from "@/api";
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

/** A tier as its editor holds it: numbers as they were typed, and maps as rows. */
export interface TierValues {
  key: string;
  name: string;
  everyProduct: boolean;
  products: string[];
  features: NamedValue[];
  limits: NamedValue[];
  quotas: NamedValue[];
  term: TermValues;
  updates_term: TermValues;
  trial: boolean;
  price: string;
  currency: string;
  binding: Binding;
  max_activations: string;
  require_binding: boolean;
  grace_days: string;
  key_type: KeyType;
  /** Where the host's errors about a whole list are shown. */
  lists?: Record<"features" | "limits" | "quotas", undefined>;
}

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

export function fromTier(tier: Partial<FullTier> = {}): TierValues {
  const { products = [], features = {}, limits = {}, quotas = {}, price = null } = tier;
  const currency = tier.currency ?? "";
  return {
    key: tier.key ?? "",
    name: tier.name ?? "",
    everyProduct: products.includes(EVERY_PRODUCT),
    products: products.filter((code) => code !== EVERY_PRODUCT),
    features: Object.entries(features).map(([name, on]) => ({ name, value: on ? "on" : "off" })),
    limits: Object.entries(limits).map(([name, limit]) => ({ name, value: fromAmount(limit) })),
    quotas: Object.entries(quotas).map(([name, { limit, per }]) => ({ name, value: fromAmount(limit), per })),
    term: fromTerm(tier.term ?? "1 year"),
    updates_term: fromTerm(tier.updates_term ?? "lifetime"),
    trial: tier.trial ?? false,
    price: price === null ? "" : toMoneyInput(price, currency),
    currency,
    binding: tier.binding ?? "domain",
    max_activations: fromAmount(tier.max_activations ?? 1),
    require_binding: tier.require_binding ?? false,
    grace_days: String(tier.grace_days ?? 0),
    key_type: tier.key_type ?? "PLUGIN",
  };
}

export function toTier(values: TierValues, was?: FullTier): Tier {
  const { trial, binding, require_binding, key_type, term, updates_term } = values;
  const currency = values.currency.trim().toUpperCase();
  const byName = <Value>(rows: NamedValue[], value: (row: NamedValue) => Value) =>
    Object.fromEntries(rows.map((row) => [row.name.trim(), value(row)]));
  return {
    ...was,
    key: values.key.trim(),
    name: values.name.trim(),
    products: values.everyProduct ? [EVERY_PRODUCT] : values.products,
    features: byName(values.features, ({ value }) => value === "on"),
    limits: byName(values.limits, ({ value }) => toAmount(value)),
    quotas: byName(values.quotas, ({ value, per = "month" }) => ({ limit: toAmount(value), per })),
    term: toTerm(term),
    updates_term: term.unit === "lifetime" && updates_term.unit !== "lifetime" ? toTerm(updates_term) : null,
    trial,
    price: parseMoney(values.price, currency),
    currency: currency || null,
    binding,
    max_activations: toAmount(values.max_activations),
    require_binding,
    grace_days: Number(values.grace_days),
    key_type,
  };
}
