import { writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, deskWith, goTo, issue, LONG } from "./support/desks";
import { confirm, show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

test("the history is searched, undoes one change or a whole bulk change, and verifies", async ({ session }) => {
  const cli = await deskWith(session);
  const harbor = await issue(cli, "crm", LONG.email, "--name", LONG.name);
  const orchard = await issue(cli, "crm", "bo@orchard.example", "--name", "Orchard Books");
  await cli.json("license", "change-tier", harbor, "pos", "--reason", "Opened a second shop");
  await cli.json("bulk", "--all", "--reason", "Card fraud review", "suspend");

  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Catalog");
  await app.click("checkbox", "MokoSuiteHRM in CRM");
  await dialog.see("1 license will gain MokoSuiteHRM");
  await dialog.click("button", "Add");
  await expect.poll(() => show(cli, orchard)).toMatchObject({ products: ["base", "crm", "hrm"] });

  await goTo(app, "History");
  await app.click("button", "Verify history");
  await app.see(/The history is whole: each of its 8 entries/);
  await expectLooksRight(app, "history");
  await app.click("button", "Undo: Changed tier CRM");
  await dialog.click("button", "Undo change");
  await expect.poll(() => show(cli, orchard)).toMatchObject({ products: ["base", "crm"] });

  await app.fill("Search history", "card fraud");
  const changes = app.within("list", "Changes");
  await expect.poll(() => changes.count("button", /^Undo/)).toBe(1);
  await changes.see(/Bulk change to 2 licenses For example: Suspended.* Reason: Card fraud review/);
  await changes.click("button", "Its changes");
  const entries = app.within("list", "Entries of the bulk change");
  await entries.see(/Orchard Books.*Worshipful|Worshipful.*Orchard Books/);
  await expectLooksRight(app, "history-bulk");
  await entries.click("button", /^Undo/);
  expect(await (await dialog.find("radio", "Only this change")).isSelected()).toBe(true);
  await confirm(app, "Undo this change?", "Cancel");
  await changes.click("button", "Undo: Bulk change to 2 licenses");
  await expectLooksRight(app, "history-undo");
  await dialog.click("button", "Undo them all");
  await app.see("Undid 2 changes");
  expect([await show(cli, harbor), await show(cli, orchard)]).toMatchObject([
    { status: "active" },
    { status: "active" },
  ]);

  await cli.json("license", "change-tier", harbor, "restaurant");
  await app.fill("Search history", "second shop");
  await changes.notSee("Card fraud");
  await changes.click("button", /^Undo/);
  await dialog.click("button", "Undo change");
  await dialog.within("alert").see("Tier was changed from pos to restaurant in the meantime");
  await dialog.click("button", "Cancel");
  expect(await show(cli, harbor)).toMatchObject({ tier: "restaurant" });

  await app.fill("Search history", "no such words");
  await app.see("No change matches");
  await app.fill("Search history", harbor);
  await changes.click("link", LONG.name);
  await app.click("tab", "Timeline");
  await app.within("list", "Changes to this license").see("Opened a second shop");
  await expectLooksRight(app, "timeline");
});

test("the history is narrowed by person, kind and date", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const key = await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies");
  await cli.json("license", "change-tier", key, "pos");
  await cli.json("sync");
  const colleague = session.cli(session.path("colleague"));
  await colleague.withEnv({ KEYDESK_TOKEN: await server.token("support", "Tomas Berg") }).json("connect", server.url);
  await colleague.json("sync");
  await colleague.json("license", "change-tier", key, "erp");
  await colleague.json("license", "suspend", key);
  await colleague.json("sync");
  await cli.json("sync");

  const app = await session.launch();
  const headings = () =>
    app.inspect(() => [...document.querySelectorAll("[aria-label=Changes] p.font-medium")].map((p) => p.textContent));
  const [first, second] = [expect.stringMatching(/CRM to POS/), expect.stringMatching(/POS to ERP/)] as unknown[];
  await goTo(app, "History");
  await app.fill("Made by", "tom");
  await expect.poll(headings).toEqual([expect.stringMatching(/^Suspended/), second]);
  await app.select("Kind of change", "Tier changes");
  await expect.poll(headings).toEqual([second]);
  await app.fill("Made by", "");
  await expect.poll(headings).toEqual([second, first]);

  await app.fill("First day", "2 days");
  await app.see("No change matches");
  await app.fill("First day", "1 Jan 2020");
  await expect.poll(headings).toEqual([second, first]);
  await app.fill("Last day", "someday");
  await app.see("Write it like 20 Jan 2027");
  await expectLooksRight(app, "history-filters");
  await app.fill("Last day", "2020-12-31");
  await app.click("button", "Clear search and filters");
  await app.within("list", "Changes").see(/Suspended.*Issued a license/);
  expect(await app.value("First day")).toBe("");
});

test("a new desk fetches older history from the server, and says so while the server is away", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies");
  // A new desk starts with the newest 1,000 entries.
  const rows = Array.from({ length: 1000 }, (_, n) => `MADE-UP-KEY-${1000 + n},buyer${n}@orchard.example,crm`);
  await writeFile(session.path("many.csv"), ["key,email,tier", ...rows].join("\n"));
  await cli.json("import", session.path("many.csv"));
  await cli.json("sync");
  const home = session.path("new-desk");
  await session.cli(home, { KEYDESK_TOKEN: await server.token("support") }).json("connect", server.url);
  await session.cli(home).json("sync");
  await server.stop();

  const app = await session.launch({ home });
  await goTo(app, "History");
  await app.see("Made the API token support");
  await app.fill("Search history", "harbor");
  await app.gone("list", "Changes");
  await app.see("Older history is on the server");
  await app.notSee("No change matches");
  await expectLooksRight(app, "history-older");
  await server.start();
  await app.click("button", "Try again");
  await app.within("list", "Changes").see("Harbor Supplies");
  await app.notSee("Older history is on the server");
});
