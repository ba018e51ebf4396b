import { NEW_TIER, type CatalogEdit, type FullTier, type Per, type Tier } from "@/api";
import { parseMoney, toMoneyInput } from "@/lib/money";
import { splitList } from "@/screens/license/changes/change";
import { codeFrom } from "../codeFrom";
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
  /** The catalog's first product, which is added with the tier. */
  newProduct: { name: string; code: string };
  features: NamedValue[];
  limits: NamedValue[];
  quotas: NamedValue[];
  term: TermValues;
  updates_term: TermValues;
  price: string;
  currency: string;
  max_activations: string;
  grace_days: string;
  stripe: string;
  renew_url: string;
  offline: boolean;
  heartbeat: string;
  license_files: boolean;
  auto_activate: boolean;
  revalidate: string;
  /** Where the host's errors about a whole list are shown. */
  lists?: Record<"features" | "limits" | "quotas", undefined>;
}

/** Every other field of a tier passes through the editor as it is. */
export type TierValues = Omit<FullTier, keyof EditedValues> & EditedValues;

export const AMOUNT = {
  validate: (text: string) => /^(\d{1,15}|-1|unlimited)$/i.test(text.trim()) || 'Type a whole number, or "unlimited".',
};

/** Only its form: the host could not say which field it cannot read. */
export const INTERVAL = {
  validate: (text: string) => /^(\d+ (second|minute|hour|day)s?)?$/i.test(text.trim()) || 'Type it like "10 minutes".',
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
    newProduct: { name: "", code: "" },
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
    stripe: tier.stripe?.join("\n") ?? "",
    renew_url: tier.renew_url ?? "",
    offline: tier.offline ?? false,
    heartbeat: tier.heartbeat ?? "",
    license_files: tier.license_files ?? false,
    auto_activate: tier.auto_activate ?? false,
    revalidate: tier.revalidate ?? "",
  };
}

/** A Stripe id sells one tier only, so the copy starts with none. */
export function copyOfTier(tier: FullTier, taken: readonly string[]): FullTier {
  const name = `${tier.name} copy`;
  return { ...tier, name, key: codeFrom(name, taken), stripe: [], archived: false };
}

export function toEdit({ newProduct, ...values }: TierValues, was?: FullTier): CatalogEdit {
  const [name, code] = [newProduct.name.trim(), newProduct.code.trim().toLowerCase()];
  if (!name && !code) return { type: "tier", was: was ?? null, now: toTier(values) };
  const product = { code, name: name || code, repo: null };
  return { type: "tier_with_product", tier: toTier({ ...values, products: [code] }), product };
}

function toTier(edited: Omit<TierValues, "newProduct">): Tier {
  const { everyProduct, stripe, renew_url, offline, heartbeat, license_files, auto_activate, revalidate, ...values } =
    edited;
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
    ...(stripe.trim() && { stripe: splitList(stripe) }),
    ...(renew_url.trim() && { renew_url: renew_url.trim() }),
    ...(offline && { offline }),
    ...(values.binding === "machine" && heartbeat.trim() && { heartbeat: heartbeat.trim() }),
    ...(license_files && { license_files }),
    ...(values.binding !== "none" && auto_activate && { auto_activate }),
    ...(revalidate.trim() && { revalidate: revalidate.trim() }),
  };
}
