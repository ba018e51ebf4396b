import { expect, test } from "vitest";
import { formatMoney, parseMoney, toMoneyInput } from "./money";

test("amounts honour the currency's exponent", () => {
  expect(formatMoney(123450, "USD")).toBe("$1,234.50");
  expect(formatMoney(1200, "JPY")).toBe("¥1,200");
  expect(formatMoney(1005, "KWD")).toMatch(/^KWD\s1\.005$/);
  expect(formatMoney(-5, "eur")).toBe("-€0.05");
});

test("a 64-bit amount keeps every digit", () => {
  expect(formatMoney("9223372036854775807", "USD")).toBe("$92,233,720,368,547,758.07");
});

test("a half-typed currency does not throw", () => {
  expect(formatMoney(100, "U")).toBe("1.00 U");
});

test.each(["USD", "JPY", "KWD"])("%s survives the trip through a field", (currency) => {
  for (const minor of [0, 7, 1999, 123456789]) expect(parseMoney(toMoneyInput(minor, currency), currency)).toBe(minor);
});

test("grouping and short fractions are read", () => {
  expect(parseMoney(" 1,234.5 ", "USD")).toBe(123450);
});

test.each(["", "abc", "12,50", "1.005", "-1", "1e3", "99999999999999999"])("%j is refused", (text) => {
  expect(parseMoney(text, "USD")).toBeNull();
});
