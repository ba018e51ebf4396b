import { expect } from "vitest";
import { test, waitFor, type Cli } from "./support";
import { connectedDesk, deskWith, goTo, issue, LONG } from "./support/desks";
import { tabTo } from "./support/keyboard";
import { confirm, dismissToasts, show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

test("search, then upgrade, by keyboard alone", async ({ session }) => {
  const cli = await deskWith(session);
  const key = await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies");
  await cli.json("activation", "add", key, "shop.harbor.example");
  const other = await issue(cli, "crm", "ben@orchard.example", "--name", "Orchard Dental");
  const app = await session.launch();
  const [dialog, page] = [app.within("dialog"), app.within("article", "License")];

  await app.find("link", "Licenses");
  await app.press("Ctrl+2");
  await app.find("grid");
  await app.press("/");
  await app.type("https://shop.harbor.example/cart?x=1\n");
  await page.find("heading", "Harbor Supplies");
  await app.press("t");
  await dialog.see("Choose a tier to see");
  await app.press("p");
  await dialog.see("Products gained MokoSuiteERP MokoSuitePOS");
  await app.press("Tab", "ArrowRight", "Enter");
  await dialog.see("Your license has moved from CRM to POS");
  await app.press("Enter");
  await app.see("Copied the reply");
  await expect.poll(() => app.inspect(() => document.activeElement?.role)).toBe("grid");
  expect(await show(cli, key)).toMatchObject({ key, tier: "pos" });

  // The same by the palette, with Enter pressed before the results can have come.
  await app.press("Ctrl+k");
  await app.find("dialog", "Find or run");
  await app.type(`${other}\n`);
  await page.find("heading", "Orchard Dental");
  await app.press("Ctrl+k");
  await app.find("option", "Change tier");
  await app.type("susp\n");
  await app.find("dialog", "Suspend license");
  await app.press("Enter");
  await page.see("Suspended");
  await app.gone("dialog");
  await app.press("Ctrl+z");
  await expect.poll(async () => (await show(cli, other)).status).toBe("active");

  await app.press("/", "Escape");
  await app.within("grid").see("Harbor Supplies");
  await app.press("Escape", "j");
  await page.find("heading", "Harbor Supplies");
  await app.press("ArrowUp");
  await page.find("heading", "Orchard Dental");
  await app.press("Escape");
  await app.gone("article");
  await app.press("x");
  await app.find("heading", "1 selected");
  await app.press("Ctrl+a");
  await app.find("heading", "2 selected");
  await app.press("Escape", "?");
  await app.find("dialog", "Keyboard shortcuts");
  await expectLooksRight(app, "shortcuts");
  await app.press("Escape");
  await app.gone("dialog");

  // A real key press, which the native menu takes before the page can.
  await session.exec("xdotool", "key", "ctrl+n");
  await app.find("dialog", "Issue a license");
});

test("a bulk renewal has a preview and one undo", async ({ session }) => {
  const cli = await deskWith(session);
  const licensed = (tier: string, name: string, expires = "2090-01-31") =>
    issue(cli, tier, `${name.slice(0, 5)}@harbor.example`, "--name", name, "--expires", expires);
  const keys = [
    await licensed("crm", LONG.name),
    await licensed("crm", "Birch"),
    await licensed("crm", "Cedar"),
    await licensed("crm", "Dogwood", "never"),
    await licensed("pos", "Elder"),
  ];
  await cli.json("license", "revoke", keys[3] ?? "");
  const years = (desk: Cli) => Promise.all(keys.map(async (key) => (await show(desk, key)).expires_at?.slice(0, 4)));
  const app = await session.launch();
  const dialog = app.within("dialog");

  await goTo(app, "Licenses");
  await app.within("group", "Filters").click("button", "Tier");
  await app.click("menuitem", "CRM");
  await app.within("grid").notSee("Elder");
  await app.click("checkbox", "Select all that match");
  await app.click("checkbox", "Select Cedar");
  await app.find("heading", "3 selected");
  await expectLooksRight(app, "bulk-selection");
  await app.click("button", "Renew");
  await dialog.see("2 licenses will change");
  await dialog.see("1 skipped");
  await expectLooksRight(app, "bulk-renew");
  expect(await years(cli)).toEqual(["2090", "2090", "2090", undefined, "2090"]);
  await confirm(app, "Renew 3 licenses", "Renew 2 licenses");
  await app.see("Changed 2 licenses, skipped 1");
  expect(await years(cli)).toEqual(["2091", "2091", "2090", undefined, "2090"]);
  await app.click("button", "Undo");
  await app.see("Undid 2 changes");
  expect(await years(cli)).toEqual(["2090", "2090", "2090", undefined, "2090"]);

  await dismissToasts(app);
  await app.click("checkbox", "Select Birch");
  await app.click("button", "Change tier");
  await dialog.select("New tier", /^Base/);
  await dialog.see("1 will lose a product or feature");
  await expectLooksRight(app, "bulk-tier");
  await dialog.click("button", "Cancel");

  await app.click("button", "More for the selection");
  await app.click("menuitem", "Revoke");
  await dialog.see("1 license will change");
  expect(await (await dialog.find("button", "Revoke 1 license")).isEnabled()).toBe(false);
  await dialog.fill("Type revoke to confirm", "revoke");
  await expectLooksRight(app, "bulk-revoke");
  await confirm(app, "Revoke 1 license");
  expect((await show(cli, keys[1] ?? "")).status).toBe("revoked");
  expect(await app.count("button", "Undo")).toBe(0);
});

test("the document does not grow while scrolling through thousands of licenses", async ({ session }) => {
  const cli = session.cli();
  await cli.json("init", "--issuer", "Larkspur Software", "--no-key");
  await cli.json("demo", "--licenses", "4000");
  const app = await session.launch();
  await goTo(app, "Licenses");
  await app.within("region", "License list").see("Licenses 4,000");
  await expectLooksRight(app, "licenses");

  const look = () => {
    const grid = document.querySelector("[role=grid]");
    const rows = [...document.querySelectorAll("[role=row]")].map((row) => Number(row.ariaRowIndex));
    grid?.scrollTo({ top: grid.scrollHeight });
    return { elements: document.querySelectorAll("*").length, rows: rows.length, last: Math.max(...rows) };
  };
  const seen = [await app.inspect(look)];
  await waitFor("the last row", async () => seen.push(await app.inspect(look)) && seen.at(-1)?.last === 4001, 120_000);
  // Rows differ by a few elements, and away from the ends a few are kept ready on both sides.
  expect(Math.max(...seen.map(({ rows }) => rows))).toBeLessThan(30);
  expect(Math.max(...seen.map(({ elements }) => elements))).toBeLessThan((seen[0]?.elements ?? 0) * 1.4);

  // Back at the top, the pages far below are let go, so that a change does not fetch them all again.
  const screens = () => {
    const grid = document.querySelector("[role=grid]");
    return grid && grid.scrollHeight / grid.clientHeight;
  };
  const whole = (await app.inspect(screens)) ?? 0;
  await app.inspect(() => document.querySelector("[role=grid]")?.scrollTo({ top: 0 }));
  await expect.poll(() => app.inspect(screens)).toBeLessThan(whole / 10);
  await app.see("Licenses 4,000");
  await waitFor("the pages to come back", async () => (await app.inspect(look)).last > 1000);

  await app.click("button", "Customer");
  const [first] = await cli
    .json<{ licenses: Record<string, string>[] }>("license", "list", "--sort", "customer")
    .then((page) => page.licenses);
  await app.within("grid").see(`Expires ${first?.name ?? ""} ${first?.email ?? ""} ${first?.masked_key ?? ""}`);

  // End and Home reach the ends of the whole list, of which only a part is loaded.
  const [last] = await cli
    .json<{ licenses: Record<string, string>[] }>("license", "list", "--sort", "customer", "--reverse")
    .then((page) => page.licenses);
  const cursor = () => {
    const row = document.getElementById(document.activeElement?.getAttribute("aria-activedescendant") ?? "");
    return row && { place: Number(row.ariaRowIndex) - 1, key: row.querySelector("code")?.textContent };
  };
  await app.press("/", "Escape", "End");
  await expect.poll(() => app.inspect(cursor)).toEqual({ place: 4000, key: last?.masked_key });
  for (let place = 3990; place >= 3930; place -= 10) {
    await app.press("PageUp");
    await expect.poll(() => app.inspect(cursor)).toMatchObject({ place });
  }
  await app.press("Home");
  await expect.poll(() => app.inspect(cursor)).toEqual({ place: 1, key: first?.masked_key });
  await app.press("Enter", "End");
  await app.within("article", "License").see(last?.email ?? "no last license");
  await app.press("Escape");
  await app.gone("article");
  await app.inspect(() => document.querySelector("[role=grid]")?.scrollTo({ top: 0 }));
  await app.within("grid").see(`Expires ${first?.name ?? ""}`);

  await app.click("button", "Never activated");
  await app.click("checkbox", "Select all that match");
  await app.find("heading", /^[\d,]+ selected$/);
  await app.press("e");
  await app.within("dialog").see(/[\d,]+ licenses will change/);
  await app.press("Escape");
  await app.fill("Search licenses", "no such customer");
  await app.see("No license matches");
  await expectLooksRight(app, "licenses-no-match");
  await app.click("button", "Clear search and filters");
  await app.see("Licenses 4,000");
  expect(await app.value("Search licenses")).toBe("");

  await goTo(app, "Customers");
  await app.find("grid", "Customers");
  await app.press("Escape", "End");
  await app.within("main").see(/^Customers [\d,]+ /);
  const customers = Number(/[\d,]+/.exec(await app.within("main").text())?.[0].replace(",", ""));
  expect(customers).toBeLessThan(4000);
  await expect.poll(() => app.inspect(cursor)).toMatchObject({ place: customers });
});

test("a domain that is on no license leads to the license that refused it", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const dlid = await issue(cli, "erp", "ada@harbor.example", "--name", "Harbor Supplies");
  for (const site of ["bücher.example", "b.example", "c.example"]) await cli.json("activation", "add", dlid, site);
  await cli.json("license", "change-tier", dlid, "crm");
  await cli.json("sync");
  expect(await server.validate({ dlid, domain: "möbel.example" })).toMatchObject({ valid: false });

  const app = await session.launch();
  await goTo(app, "Licenses");
  await app.within("grid").see("3 of 1 bücher.example");
  await app.within("grid").find("img", "Over its seats");
  await expectLooksRight(app, "licenses-over-seats");
  await app.fill("Search licenses", "https://möbel.example/shop");
  const refusals = app.within("region", "Licenses that refused this site");
  await refusals.see(/Harbor Supplies .* möbel\.example/);
  await expectLooksRight(app, "licenses-refused");
  await tabTo(app, "link", /^Harbor Supplies/);
  await app.press("Enter");
  await app.within("article", "License").find("heading", "Harbor Supplies");

  await server.stop();
  await app.fill("Search licenses", "other.example");
  await app.see("It is not known whether this site was refused");
  await expectLooksRight(app, "licenses-refused-offline");
});
