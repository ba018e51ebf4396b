import { expect, test } from "vitest";
import { fromSearch, parseSearch, toSearch } from "./filterSearch";

test("a filter's unset fields stay out of the address", () => {
  expect(toSearch({ search: "", status: "grace", tier: null, dormant: false })).toEqual({ status: "grace" });
});

test("what cannot be a filter is dropped", () => {
  expect(parseSearch({ status: "toString", sort: "price", expiring_days: -3, dormant: "yes", page: 2 })).toEqual({});
});

test("a figure is kept whole, or not at all", () => {
  const figure = { kind: "paid", from: "2027-01-01", to: "2027-01-31", tiers: ["crm"], currency: "EUR" };
  expect(parseSearch({ figure })).toEqual({ figure });
  for (const broken of ["paid", { ...figure, kind: "toString" }, { ...figure, tiers: undefined }])
    expect(parseSearch({ figure: broken })).toEqual({});
});

test("digits from a key are searched as text", () => {
  expect(parseSearch({ search: 4711 })).toEqual({ search: "4711" });
});

test("the order is kept apart from the filter", () => {
  expect(fromSearch({ tier: "crm", sort: "expiry" })).toEqual({
    filter: { tier: "crm" },
    order: { by: "expiry", reversed: false },
  });
});
