import { expect, test } from "vitest";
import { formatList, plural } from "./words";

test("only one is singular", () => {
  expect([0, 1, 1200].map((count) => plural(count, "seat"))).toEqual(["0 seats", "1 seat", "1,200 seats"]);
  expect(plural(2, "entry", "entries")).toBe("2 entries");
});

test("a list reads as a phrase", () => {
  expect(formatList(["CRM", "HRM", "POS"])).toBe("CRM, HRM and POS");
});
