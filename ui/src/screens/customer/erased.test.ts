import { expect, test } from "vitest";
import { isErased, siteLabel } from "./erased";

test.each([
  ["erased-0123456789abcdef01234567.invalid", "Erased site 012345"],
  ["erased-0123456789abcdef01234567.test", "Erased site 012345"],
  ["erased-0123456789abcdef01234567", "Erased machine 012345"],
  ["xn--bcher-kva.example", "bücher.example"],
  ["erased-tapes.example", "erased-tapes.example"],
])("the site %s is shown as %s", (site, label) => {
  expect(siteLabel(site)).toBe(label);
});

test("an imported reference that only looks like an erasure's is not one", () => {
  const id = "01900000-0000-7000-8000-00000000000a";
  expect(isErased({ id, reference: "erased-0190000000007000800000000000000a" })).toBe(true);
  expect(isErased({ id, reference: "erased-17" })).toBe(false);
});
