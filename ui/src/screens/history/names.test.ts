import { expect, test } from "vitest";
import { withNames } from "./names";

const NAMES = { tiers: [{ key: "crm", name: "Sales" }], products: [{ code: "crm", name: "Fernhill CRM" }] };

test.each([
  ["Tier", "crm", "Sales"],
  ["Tier", "deleted", "deleted"],
  ["Products", "crm, deleted", "Fernhill CRM, deleted"],
  ["Sales: Products", "crm", "Fernhill CRM"],
  ["Products", "*", "every product"],
  ["Products", "none", "none"],
  ["Notes", "crm", "crm"],
])("%s shows %s as %s", (field, value, shown) => {
  expect(withNames(field, value, NAMES)).toBe(shown);
});
