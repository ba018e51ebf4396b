import { expect, test } from "vitest";
import type { OrderView } from "@/api";
import { toHandOrder } from "./handOrder";

const ORDERS = [{ id: "1001", state: "paid", currency: "JPY" }] as OrderView[];

test("an amount is read in its currency's decimals", () => {
  const renewal = { event: "renewal", amount: "1,200.5", currency: "usd" };
  expect(toHandOrder(renewal, ORDERS)).toMatchObject({ amount: 120050, currency: "USD" });
  expect(toHandOrder({ ...renewal, currency: "JPY" }, ORDERS)).toBeNull();
});

test("a refund is in the currency of its payment", () => {
  const refund = { event: "refund", order: "1001", amount: "500", currency: "USD" };
  expect(toHandOrder(refund, ORDERS)).toMatchObject({ order: "1001", amount: 500, currency: "JPY" });
});

test("what was typed for another event is left out", () => {
  const typed = { order: "1001", amount: "5", tier: "pos", expires: "2030-01-01", notify: "on" };
  const nothing = { amount: null, tier: null, expires: null, notify: false };
  expect(toHandOrder({ ...typed, event: "dispute" }, ORDERS)).toMatchObject(nothing);
  expect(toHandOrder({ ...typed, event: "purchase" }, ORDERS)).toMatchObject({ order: null, tier: null });
});

test("a follow-up waits for a payment that it can happen to", () => {
  expect(toHandOrder({ event: "dispute_won", order: "1001" }, ORDERS)).toBeNull();
});
