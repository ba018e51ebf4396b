import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, deskWith, issue } from "./support/desks";
import {
  choose,
  findLicense,
  openDialog,
  pressOn,
  runFromPalette,
  submit,
  tabTo,
  typeInPalette,
} from "./support/keyboard";
import { show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

test("refund and then payment: the license ends up with one year, not two", async ({ session }) => {
  const { cli, server, token } = await connectedDesk(session);
  const body = { id: "1001", event: "purchase", tier: "crm", email: "ada@harbor.example", amount: 9900 };
  const sale = await server.request("POST", "/api/v1/licensing/orders", { body, token });
  const { key: dlid, expires_at } = sale.body as { key: string; expires_at: string };
  await cli.json("sync");
  const app = await session.launch();
  const page = await findLicense(app, "1001");

  const dialog = await openDialog(app, "p", "Record an order");
  await choose(dialog, "What happened", "Refund");
  await dialog.see("Status Active to Cancelled");
  await submit(app, "Record an order");
  await page.find("button", "Reinstate");
  await expect.poll(() => server.validate({ dlid })).toMatchObject({ reason: "cancelled" });

  await openDialog(app, "p", "Record an order");
  await tabTo(dialog, "textbox", "Amount");
  await app.type("99");
  await dialog.see("Status Cancelled to Active");
  await submit(app, "Record an order");
  await expect.poll(() => server.validate({ dlid })).toMatchObject({ valid: true });
  expect((await show(cli, dlid)).expires_at).toBe(expires_at);
});

test("14 days for a whole tier: licenses that have lapsed are left out unless asked for", async ({ session }) => {
  const cli = await deskWith(session);
  const keys = [
    await issue(cli, "crm", "ada@harbor.example", "--expires", "2090-01-10"),
    await issue(cli, "crm", "bo@orchard.example", "--expires", "2090-03-01"),
    await issue(cli, "crm", "cy@pine.example", "--expires", "2020-01-10"),
    await issue(cli, "pos", "di@quarry.example", "--expires", "2090-01-10"),
  ];
  const app = await session.launch();
  await runFromPalette(app, "licenses");
  await tabTo(app.within("group", "Filters"), "button", "Tier");
  await app.press("Enter");
  await app.find("menuitem", "CRM");
  await app.type("CRM");
  await expect.poll(() => app.inspect(() => document.activeElement?.textContent)).toBe("CRM");
  await app.press("Enter");
  await app.within("grid").notSee("quarry");
  await app.press("Ctrl+a");
  await app.find("heading", "3 selected");

  const dialog = await openDialog(app, "e", "Extend 3 licenses");
  await app.type("14");
  await dialog.see(/2 licenses will change 1 lapsed, and left out .*14 days/);
  await expectLooksRight(app, "bulk-lapsed");
  await pressOn(dialog, "checkbox", "Include 1 lapsed license");
  await dialog.see("3 licenses will change 1 lapsed, and will work again");
  await app.press("Space");
  await dialog.see("2 licenses will change");
  await submit(app, "Extend 3 licenses");
  await app.see("Changed 2 licenses, skipped 1");
  const expiries = await Promise.all(keys.map(async (key) => (await show(cli, key)).expires_at?.slice(0, 10)));
  expect(expiries).toEqual(["2090-01-24", "2090-03-15", "2020-01-10", "2090-01-10"]);
});

test("two agents at once: the card names who came first, and each choice does what it shows", async ({ session }) => {
  const { cli: theirs, server } = await connectedDesk(session);
  const keys = [
    await issue(theirs, "crm", "ada@harbor.example", "--expires", "2090-01-10"),
    await issue(theirs, "crm", "bo@orchard.example", "--expires", "2080-01-10"),
  ];
  await theirs.json("sync");
  const home = session.path("mine");
  const mine = session.cli(home);
  await mine.withEnv({ KEYDESK_TOKEN: await server.token("support", "Tomas Berg") }).json("connect", server.url);
  await mine.json("sync");
  await server.stop();
  for (const key of keys) for (const desk of [theirs, mine]) await desk.json("license", "renew", key);
  await server.start();
  await theirs.json("sync");
  const app = await session.launch({ home });

  await runFromPalette(app, "review");
  const harbor = app.within("article", /2091/);
  await harbor.see(/Mina Okafor came first.* Renewed through 10 Jan 2091/);
  await harbor.within("group", "Mine").see(/Expiry 10 Jan 2092/);
  await harbor.within("group", "Theirs").see(/Expiry 10 Jan 2091/);
  await expectLooksRight(app, "review-renewals");
  await pressOn(harbor, "button", "Keep theirs");
  await app.gone("article", /2091/);
  await app.within("group", "Mine").see(/Expiry 10 Jan 2082/);
  await pressOn(app, "button", "Keep mine");
  await app.see("Nothing to review");
  await app.see("Everything is synced");

  await theirs.json("sync");
  const expiries = await Promise.all(keys.map(async (key) => (await show(theirs, key)).expires_at?.slice(0, 10)));
  expect(expiries).toEqual(["2091-01-10", "2082-01-10"]);
});

test("support reinstates and transfers a license, and sees that revoking takes an admin", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const dlid = await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies", "--expires", "2090-01-10");
  await issue(cli, "pos", "it@orchard.example", "--name", "مجموعة البستان");
  await cli.json("license", "cancel", dlid);
  await cli.json("sync");
  const home = session.path("support");
  await session.cli(home, { KEYDESK_TOKEN: await server.token("support") }).json("connect", server.url);
  await session.cli(home).json("sync");
  const app = await session.launch({ home });
  const page = await findLicense(app, "ada@harbor.example");
  await expectLooksRight(app, "license-cancelled");

  const renewal = await openDialog(app, "r", "Renew license");
  await renewal.see("To add no time, reinstate it instead");
  expect(await (await renewal.find("button", "Renew license")).isEnabled()).toBe(false);
  await app.press("Escape");
  await app.gone("dialog");
  await pressOn(page, "button", "Reinstate");
  await app.within("dialog").see("Status Cancelled to Active");
  await submit(app, "Reinstate license");
  await expect.poll(() => server.validate({ dlid })).toMatchObject({ valid: true });

  await pressOn(page, "button", "More actions");
  const item = await app.find("menuitem", /^Revoke\s*Only an admin may do this/);
  expect(await item.getAttribute("aria-disabled")).toBe("true");
  await expectLooksRight(app, "menu-denied");
  await app.press("Escape");
  await app.gone("menu");
  const palette = await typeInPalette(app, "re");
  const option = await palette.find("option", /^Revoke\s*Only an admin may do this/);
  expect(await option.getAttribute("aria-disabled")).toBe("true");
  await expectLooksRight(app, "palette-denied");
  await app.press("Escape");
  await app.gone("dialog");

  await runFromPalette(app, "transfer");
  const transfer = app.within("dialog", "Transfer license");
  await tabTo(transfer, "textbox", "New owner");
  await app.type("orchard");
  await transfer.find("button", /it@orchard\.example/);
  await expectLooksRight(app, "transfer-suggestions");
  await pressOn(transfer, "button", /it@orchard\.example/);
  await transfer.see("Customer Harbor Supplies (ada@harbor.example) to مجموعة البستان (it@orchard.example)");
  await expectLooksRight(app, "transfer");
  await submit(app, "Transfer license");
  await expect
    .poll(() => cli.json("sync").then(() => show(cli, dlid)))
    .toMatchObject({ email: "it@orchard.example", status: "active", expires_at: "2090-01-10T23:59:59Z" });
});
