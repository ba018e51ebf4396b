import type { FullCatalog, FullTier } from "@/api";
import { formatCount } from "@/lib/words";
import { EVERY_PRODUCT, type Proposal } from "../task";
import { priceOf } from "../tierWords";

export interface Toggle {
  on: boolean;
  /** Held only because the tier has every product. */
  implied?: boolean;
  flip: Proposal;
}

export interface MatrixRow {
  id: string;
  name: string;
  cell: (tier: FullTier) => Toggle | string;
}

const amount = (limit?: number) => (limit === undefined ? "" : limit < 0 ? "Unlimited" : formatCount(limit));

/** In their shortest words, so that a dozen tiers fit side by side. */
const TERMS: MatrixRow[] = [
  { id: "price", name: "Price", cell: (tier) => priceOf(tier).replace(/\.0+$/, "") },
  { id: "term", name: "Term", cell: ({ term }) => (term === "lifetime" ? "Lifetime" : term) },
  { id: "seats", name: "Seats", cell: (tier) => (tier.binding === "none" ? "—" : amount(tier.max_activations)) },
];

function toggle(tier: FullTier, name: string, on: boolean, change: Partial<FullTier>, description?: string): Toggle {
  const title = on ? `Remove ${name} from ${tier.name}?` : `Add ${name} to ${tier.name}?`;
  const edit = { type: "tier", was: tier, now: { ...tier, ...change } } as const;
  return { on, flip: { title, description, confirmLabel: on ? "Remove" : "Add", danger: on, edit } };
}

function productRows({ products }: FullCatalog): MatrixRow[] {
  const all = products.map(({ code }) => code);
  const hasAll = (tier: FullTier) => tier.products.includes(EVERY_PRODUCT);
  const listing = "The tier will list its products one by one, and no longer get future ones.";

  const each = products.map(({ code, name, archived }) => ({
    id: code,
    name: archived ? `${name} (archived)` : name,
    cell: (tier: FullTier) => {
      const implied = hasAll(tier);
      const held = implied ? all : tier.products;
      const on = held.includes(code);
      const products = on ? held.filter((other) => other !== code) : [...held, code];
      return { ...toggle(tier, name, on, { products }, implied ? listing : undefined), implied };
    },
  }));
  const future = {
    id: EVERY_PRODUCT,
    name: "All, future ones too",
    cell: (tier: FullTier) =>
      hasAll(tier)
        ? toggle(tier, "future products", true, { products: all }, listing)
        : toggle(tier, "every product", false, { products: [EVERY_PRODUCT] }),
  };
  return each.length > 0 ? [...each, future] : [];
}

/** The matrix's rows under their headings, in the manner of a pricing table. */
export function matrixGroups(catalog: FullCatalog): { title: string; rows: MatrixRow[] }[] {
  const named = (field: "features" | "limits" | "quotas", cell: (tier: FullTier, name: string) => Toggle | string) =>
    [...new Set(catalog.tiers.flatMap((tier) => Object.keys(tier[field])))]
      .sort()
      .map((name) => ({ id: name, name, cell: (tier: FullTier) => cell(tier, name) }));

  const features = named("features", (tier, name) => {
    const on = tier.features[name] === true;
    return toggle(tier, name, on, { features: { ...tier.features, [name]: !on } });
  });
  const quotas = named("quotas", ({ quotas }, name) => {
    const quota = quotas[name];
    return quota && quota.limit >= 0 && quota.per !== "total"
      ? `${amount(quota.limit)}/${quota.per}`
      : amount(quota?.limit);
  });
  return [
    { title: "Terms", rows: TERMS },
    { title: "Products", rows: productRows(catalog) },
    { title: "Features", rows: features },
    { title: "Limits", rows: named("limits", ({ limits }, name) => amount(limits[name])) },
    { title: "Quotas", rows: quotas },
  ].filter(({ rows }) => rows.length > 0);
}
