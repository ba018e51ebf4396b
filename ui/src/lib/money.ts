import { UNUSUAL_DECIMALS } from "@/api";

/** Minor units. The backend sends 64-bit amounts as strings, and no amount passes through a float here. */
export type Minor = number | string | bigint;

/** By ISO 4217, which payment systems follow. Intl's own digits describe cash habits and differ between webviews. */
export function currencyExponent(currency: string): number {
  const decimals: Partial<Record<string, number>> = UNUSUAL_DECIMALS;
  return decimals[currency.toUpperCase()] ?? 2;
}

/** "1234.50", as an amount field holds it. */
export function toMoneyInput(minor: Minor, currency: string): string {
  const amount = BigInt(minor);
  const exponent = currencyExponent(currency);
  const digits = String(amount < 0n ? -amount : amount).padStart(exponent + 1, "0");
  const unsigned = exponent === 0 ? digits : `${digits.slice(0, -exponent)}.${digits.slice(-exponent)}`;
  return amount < 0n ? `-${unsigned}` : unsigned;
}

/** "$1,234.50" */
export function formatMoney(minor: Minor, currency: string): string {
  const decimal = toMoneyInput(minor, currency) as `${number}`;
  if (!/^[a-z]{3}$/i.test(currency)) return `${decimal} ${currency}`.trim();
  const places = currencyExponent(currency);
  return new Intl.NumberFormat("en", {
    style: "currency",
    currency,
    minimumFractionDigits: places,
    maximumFractionDigits: places,
  }).format(decimal);
}

/** Minor units, or null. "12,50" and surplus decimals are refused: guessing would misprice a tier. */
export function parseMoney(text: string, currency: string): number | null {
  const match = /^(\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d+))?$/.exec(text.trim());
  if (!match) return null;
  const [, whole = "", fraction = ""] = match;
  const exponent = currencyExponent(currency);
  if (fraction.length > exponent) return null;
  const minor = Number(whole.replaceAll(",", "") + fraction.padEnd(exponent, "0"));
  return Number.isSafeInteger(minor) ? minor : null;
}
