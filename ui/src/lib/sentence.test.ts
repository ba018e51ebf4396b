import { expect, test } from "vitest";
import { sentence } from "./sentence";

test.each([
  ["It expired on 2027-06-21.", "It expired on 21 Jun 2027."],
  ["From 2027-06-21T09:30:00Z to 2028-01-02", "From 21 Jun 2027, 09:30 UTC to 2 Jan 2028"],
  ["Activated xn--bcher-kva.example", "Activated bücher.example"],
])("%s", (given, shown) => expect(sentence(given)).toBe(shown));

test.each([
  "Order INV-2027-06-21",
  "2027-06-21.shop.example",
  "2027-13-45",
  "xn--9.example",
  '"2027-02-30" is not a date. Write it like 2027-06-30, or with a time like 2027-06-30T12:00:00Z.',
])("%s stays", (text) => expect(sentence(text)).toBe(text));
