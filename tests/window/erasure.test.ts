import { readFile } from "node:fs/promises";
import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, deskWith, goTo, issue, LONG } from "./support/desks";
import { confirm, dismissToasts, openLicense, show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

test("an admin exports and erases a customer, whose key goes on working", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const dlid = await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies");
  const other = await issue(cli, "crm", "bo@orchard.example", "--name", "Orchard Books");
  await cli.json("activation", "add", dlid, "shop.harbor.example");
  await cli.json("license", "change-tier", dlid, "pos", "--reason", "Harbor opened a second shop");
  await cli.json("sync");
  const supportToken = await server.token("support", "Tomas Berg");
  const colleague = session.cli(session.path("colleague"));
  await colleague.withEnv({ KEYDESK_TOKEN: supportToken }).json("connect", server.url);
  await colleague.json("sync");

  const app = await session.launch();
  const dialog = app.within("dialog");
  const choose = async (item: string) => {
    await app.click("button", "More actions");
    await app.click("menuitem", item);
  };
  await (await openLicense(app, "ada@harbor.example")).click("link", "ada@harbor.example");
  await app.find("table", "Their licenses");
  await choose("Export their data…");
  await app.chooseFile(session.path("ada.json"));
  await app.see("Exported all that is held on this customer");
  const exported = JSON.stringify(JSON.parse(await readFile(session.path("ada.json"), "utf8")));
  for (const held of ["ada@harbor.example", "shop.harbor.example", "second shop"]) expect(exported).toContain(held);
  expect(exported).not.toMatch(/orchard/i);
  await dismissToasts(app);

  await server.stop();
  await choose("Erase…");
  await dialog.see("This customer cannot be erased now");
  await expectLooksRight(app, "erase-offline");
  await server.start();
  await dialog.click("button", "Try again");
  await dialog.see(/What goes .*1 activation.* What stays 1 license.* Out of reach Backups.*The desk of Tomas Berg/);
  await dialog.see("There is no undo");
  expect(await (await dialog.find("button", "Erase customer")).isEnabled()).toBe(false);
  await expectLooksRight(app, "erase-preview");
  await confirm(app, "Erase this customer?", "Cancel");
  expect(await show(cli, dlid)).toMatchObject({ name: "Harbor Supplies" });

  await choose("Erase…");
  await dialog.see("What goes");
  await dialog.fill("Type erase to confirm", "erase\n");
  await app.within("dialog", "Customer erased").see(/Kept 1 license.*The desk of Tomas Berg/);
  await expectLooksRight(app, "erase-result");
  await confirm(app, "Customer erased", "Done");
  await app.find("heading", "Erased customer");
  await app.notSee(/harbor|erased-/i);
  expect(await app.count("button", /Edit customer|Issue another|More actions/)).toBe(0);
  await expectLooksRight(app, "erased-customer");

  expect(await server.validate({ dlid, domain: "shop.harbor.example" })).toMatchObject({ valid: true, tier: "pos" });
  await colleague.json("sync");
  expect(JSON.stringify(await show(colleague, dlid))).not.toMatch(/harbor/i);
  expect(await show(colleague, other)).toMatchObject({ name: "Orchard Books" });

  await goTo(app, "History");
  await app.within("list", "Changes").see(/Erased a customer.*Made the API token Tomas Berg.*Details erased/);
  await app.notSee(/harbor/i);
  expect(await app.count("button", /^Undo: .*erased/i)).toBe(0);
  await app.click("button", "Verify history");
  await app.see("The history is whole");
  await expectLooksRight(app, "erased-history");
  await app.click("link", "Open license");
  const page = app.within("article", "License");
  await page.find("heading", "Erased customer");
  await page.within("table", "Seats").see("Erased site");
  await app.notSee(/harbor|erased-/i);
  await expectLooksRight(app, "erased-license");

  await app.restart({ home: session.path("colleague") });
  await (await openLicense(app, "bo@orchard.example")).click("link", "bo@orchard.example");
  await app.find("button", "Edit customer");
  await app.press("d");
  await app.see("Only an admin may do this.");
  expect(await app.count("dialog")).toBe(0);
  await app.click("button", "More actions");
  expect(await (await app.find("menuitem", /^Erase…\s*Only an admin/)).getAttribute("aria-disabled")).toBe("true");
});

test("a desk that works alone erases a customer", async ({ session }) => {
  const cli = await deskWith(session);
  const key = await issue(cli, "crm", LONG.email, "--name", LONG.name);
  const app = await session.launch();
  await (await openLicense(app, key)).click("link", LONG.email);
  await app.find("table", "Their licenses");
  await app.click("button", "More actions");
  await app.click("menuitem", "Erase…");
  await app.see("What goes");
  await expectLooksRight(app, "erase-alone");
  await app.fill("Type erase to confirm", "erase\n");
  await confirm(app, "Customer erased", "Done");
  await app.find("heading", "Erased customer");
  expect(await show(cli, key)).toMatchObject({ name: null, email: null, status: "active" });
  await goTo(app, "Licenses");
  await app.find("row", /Erased customer/);
  await goTo(app, "History");
  await app.see("Erased a customer");
  await app.notSee(/chandlers/i);
});
