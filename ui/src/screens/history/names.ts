export interface Names {
  tiers: readonly { key: string; name: string }[];
  products: readonly { code: string; name: string }[];
}

/** Whether the field's values are tier keys or product codes. A tier's own fields may come as "Team: Products". */
export function holdsKeys(field: string): boolean {
  return field === "Tier" || /(^|: )Products$/.test(field);
}

/** Puts names in place of the keys in such a field. What the catalog does not hold stays as it is. */
export function withNames(field: string, value: string, { tiers, products }: Names): string {
  if (!holdsKeys(field)) return value;
  if (field === "Tier") return tiers.find(({ key }) => key === value)?.name ?? value;
  const named = (code: string) => products.find((product) => product.code === code)?.name ?? code;
  return value === "*" ? "every product" : value.split(", ").map(named).join(", ");
}
