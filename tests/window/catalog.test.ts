import { expect } from "vitest";
import { test } from "./support";
import { deskWith, goTo, issue, LONG, SELF_HOSTED } from "./support/desks";
import { expectLooksRight } from "./support/looks";

test("a tier's edit shows who loses what, and the matrix works by keyboard", async ({ session }) => {
  const cli = await deskWith(session);
  const key = await issue(cli, "pos", "ada@harbor.example");
  const shielded = await issue(cli, "pos", "bo@orchard.example");
  await cli.json("addon", "add", shielded, "erp");
  const products = async () => (await cli.json<{ products: string[] }>("license", "show", key)).products;

  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Catalog");
  await app.find("link", "POS: 2 licenses");
  await expectLooksRight(app, "catalog-matrix");
  const overflow = () =>
    [...document.querySelectorAll("[data-scrolls-sideways]")].map((box) => box.scrollWidth - box.clientWidth);
  expect(await app.inspect(overflow)).toEqual([0]);

  await app.click("button", "Edit tier POS");
  await dialog.click("checkbox", "MokoSuiteERP");
  await dialog.fill("Seats", "a few");
  await dialog.click("button", "Review changes");
  await dialog.see("Type a whole number");
  await dialog.fill("Seats", "5");
  await expectLooksRight(app, "tier-editor");
  await dialog.click("button", "Review changes");
  await dialog.see("This touches 2 licenses");
  await dialog.see("1 license will lose MokoSuiteERP");
  await expectLooksRight(app, "tier-impact");
  expect(await products()).toContain("erp");
  await dialog.click("button", "Save tier");
  await expect.poll(products).toEqual(["base", "crm", "pos"]);

  await app.click("checkbox", "MokoSuiteShop in NPO");
  await dialog.see("This touches no license");
  await app.press("Escape");
  await app.gone("dialog");
  await app.press("ArrowRight", "ArrowDown", "Space");
  await dialog.see("2 licenses will gain MokoSuiteHRM");
  await expectLooksRight(app, "catalog-toggle");
  await app.press("Enter");
  await expect.poll(products).toContain("hrm");

  await app.click("tab", "Tiers");
  await app.click("button", "Actions for POS");
  await app.click("menuitem", "Delete…");
  await dialog.see("Archived tier POS");
  await dialog.click("button", "Delete");
  await app.within("row", /POS/).see("Archived");
  await expectLooksRight(app, "catalog-tiers");
  await app.click("button", "Actions for POS");
  await app.click("menuitem", "Restore…");
  await dialog.see("Restored tier POS");
  await dialog.click("button", "Restore");
  await app.gone("dialog");
  await app.within("row", /POS/).notSee("Archived");

  await app.click("button", "New product");
  await dialog.fill("Name", LONG.tier);
  await dialog.fill("Code", "fleet");
  await dialog.fill("Aliases", "com_fleet\n1042");
  await dialog.fill("Repository", "no owner\n");
  await dialog.within("alert").see("owner/name");
  await expectLooksRight(app, "product-editor");
  await dialog.fill("Repository", "larkspur/fleet\n");
  await app.click("tab", "Products");
  await app.within("row", /fleet/).see("com_fleet, 1042");
  await app.find("link", "MokoSuiteERP: 1 license");
  await expectLooksRight(app, "catalog-products");
});

test("the editor sets every field of a tier, and leaves an untouched tier as it was", async ({ session }) => {
  const cli = await deskWith(session, SELF_HOSTED);
  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Catalog");
  for (const tier of ["Team", "Business", "Trial", "Metered API", "Perpetual"]) {
    await app.click("button", `Edit tier ${tier}`);
    await dialog.click("button", "Review changes");
    await dialog.see("Nothing would change");
    await dialog.click("button", "Cancel");
  }

  await app.click("button", "New tier");
  await dialog.fill("Name", LONG.tier);
  await dialog.fill("Key", "escrow");
  await dialog.select("Key type", "SAAS");
  await dialog.click("checkbox", "Every product, future ones too");
  await dialog.select("Term", "Lifetime");
  await dialog.select("Updates term", "month");
  await dialog.fill("Updates term length", "18");
  await dialog.fill("Price", "1,249.50");
  await dialog.fill("Currency", "eur");
  await dialog.fill("Grace days", "7");
  await dialog.click("checkbox", "Trial");
  await dialog.select("What takes a seat", "A machine");
  await dialog.fill("Seats", "unlimited");
  await dialog.click("checkbox", "Require a site");
  await dialog.click("button", "Add feature");
  await dialog.fill("Feature 1 name", "single sign on");
  await dialog.click("button", "Add limit");
  await dialog.fill("Limit 1 name", "users");
  await dialog.fill("Limit 1 value", "250");
  await dialog.click("button", "Add quota");
  await dialog.fill("Quota 1 name", "exports");
  await dialog.fill("Quota 1 value", "40");
  await dialog.select("Quota 1 period", "per day");
  await dialog.click("button", "Add tier");
  await dialog.within("region", "Features").within("alert").see("single sign on");
  await expectLooksRight(app, "tier-editor-lists");
  await dialog.fill("Feature 1 name", "sso\n");
  await app.find("checkbox", `sso in ${LONG.tier}`);
  await expectLooksRight(app, "catalog-features");

  const saved = (await cli.run("catalog", "export")).stdout.split("[[tiers]]").at(-1) ?? "";
  expect(saved.trim().split("\n").sort()).toEqual([
    'binding = "machine"',
    'currency = "EUR"',
    "features = { sso = true }",
    "grace_days = 7",
    'key = "escrow"',
    'key_type = "SAAS"',
    "limits = { users = 250 }",
    "max_activations = -1",
    `name = "${LONG.tier}"`,
    "price = 124950",
    'products = ["*"]',
    'quotas = { exports = { limit = 40, per = "day" } }',
    "require_binding = true",
    'term = "lifetime"',
    "trial = true",
    'updates_term = "18 months"',
  ]);
  await app.click("tab", "Tiers");
  await app.see("€1,249.50");
  await expectLooksRight(app, "catalog-tiers-long");
});

test("a tier gets floating seats, and loses them with its machines", async ({ session }) => {
  const cli = await deskWith(session);
  const app = await session.launch();
  const dialog = app.within("dialog");
  const save = async () => {
    await dialog.click("button", "Review changes");
    await dialog.click("button", "Save tier");
    await app.gone("dialog");
    return (await cli.run("catalog", "export")).stdout;
  };
  await goTo(app, "Catalog");
  await app.click("button", "Edit tier POS");
  await dialog.select("What takes a seat", "A machine");
  await dialog.fill("Heartbeat", "soon");
  await dialog.click("button", "Review changes");
  await dialog.see('Type it like "10 minutes"');
  await dialog.fill("Heartbeat", "90 seconds");
  await dialog.click("checkbox", "Keygen license files");
  await dialog.click("checkbox", "Activate on the first check");
  await dialog.fill("Check again after", "6 hours");
  await expectLooksRight(app, "tier-floating");
  expect(await save()).toMatch(
    /auto_activate = true.*heartbeat = "90 seconds"\nlicense_files = true.*revalidate = "6 hours"/s,
  );

  await app.click("button", "Edit tier POS");
  await dialog.fill("Seats", "5");
  await dialog.select("What takes a seat", "A domain");
  expect(await save()).not.toContain("heartbeat");
});
