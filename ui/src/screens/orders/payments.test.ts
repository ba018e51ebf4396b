import { expect, test } from "vitest";
import type { OrderView } from "@/api";
import { totalPaid } from "./payments";

const order = (amount: number | null, state: OrderView["state"], more: Partial<OrderView> = {}) =>
  ({ amount, state, currency: "USD", test: false, ...more }) as OrderView;

test("what was given back, and a test, count for nothing", () => {
  const none = [
    order(100, "refunded"),
    order(100, null),
    order(200, "charged_back"),
    order(400, "paid", { test: true }),
  ];
  expect(totalPaid(none)).toBeNull();
  expect(totalPaid([...none, order(800, "paid"), order(1600, "disputed")])).toBe("$24.00");
});

test("currencies stay apart, and the sum says what it leaves out", () => {
  const orders = [order(9900, "partly_refunded"), order(500, "paid", { currency: "JPY" }), order(null, "paid")];
  expect(totalPaid(orders)).toBe("$99.00 and ¥500, before part refunds, and 1 payment of no known amount");
});
