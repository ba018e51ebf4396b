import { expect, test } from "vitest";
import { formatList, formatSize, plural } from "./words";

test("only one is singular", () => {
  expect([0, 1, 1200].map((count) => plural(count, "seat"))).toEqual(["0 seats", "1 seat", "1,200 seats"]);
  expect(plural(2, "entry", "entries")).toBe("2 entries");
});

test("a list reads as a phrase", () => {
  expect(formatList(["CRM", "HRM", "POS"])).toBe("CRM, HRM and POS");
});

test("a size takes the unit that keeps it short", () => {
  const sizes = [0, 512, 1440, 999_600, 38_200_000, 2_147_483_648];
  expect(sizes.map(formatSize)).toEqual(["0 B", "512 B", "1.4 kB", "1 MB", "38 MB", "2.1 GB"]);
});
