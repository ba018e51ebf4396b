import { writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, deskWith, issue, LONG } from "./support/desks";
import { choose, findLicense, openDialog, pasted, pressOn, submit, tabTo } from "./support/keyboard";
import { show, sitesOf } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

test("upgrade: a quote is copied first, and then the same key has the new tier", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const dlid = await issue(cli, "crm", "ada@harbor.example");
  const app = await session.launch();
  await findLicense(app, "ada@harbor.example");

  const dialog = await openDialog(app, "t", "Change tier");
  await choose(dialog, "New tier", "POS");
  await dialog.see("$150.00 due");
  await pressOn(dialog, "button", "Copy quote");
  await dialog.see("Copied");
  await app.press("Escape");
  await app.gone("dialog");
  expect(await pasted(app)).toMatch(/^If you move from CRM to POS today.* through \d+ \w{3} \d{4}\..*Due: .*150/);
  expect((await show(cli, dlid)).tier).toBe("crm");

  await openDialog(app, "t", "Change tier");
  await choose(dialog, "New tier", "POS");
  await submit(app, "Change tier");
  await app.find("dialog", "Tier changed");
  await app.press("Enter");
  await app.gone("dialog");
  expect(await pasted(app)).toMatch(/^Your license has moved from CRM to POS/);
  await expect.poll(() => server.validate({ dlid, product: "pos" })).toMatchObject({ valid: true, tier: "pos" });
});

test("downgrade with too many sites: the chosen one keeps its seat, with one undo", async ({ session }) => {
  const cli = await deskWith(session);
  const key = await issue(cli, "pos", "ada@harbor.example", "--name", "شركة الميناء للتوريدات");
  for (const site of [LONG.domain, "harbor.example", "bücher.example", "localhost"]) {
    await cli.json("activation", "add", key, site);
  }
  const before = await sitesOf(cli, key);
  const app = await session.launch();
  const page = await findLicense(app, "ada@harbor.example");

  const dialog = await openDialog(app, "t", "Change tier");
  await choose(dialog, "New tier", "CRM");
  await dialog.see("There will be 1 seat");
  expect(await dialog.count("checkbox", "localhost")).toBe(0);
  await pressOn(dialog, "checkbox", "bücher.example");
  await dialog.see("Losing their seat bücher.example");
  await pressOn(dialog, "checkbox", LONG.domain);
  await dialog.notSee("Losing their seat");
  await expectLooksRight(app, "downgrade");
  await submit(app, "Change tier");
  await app.within("dialog", "Tier changed").see(`Deactivated: ${LONG.domain}, harbor.example.`);
  await app.press("Escape");
  await app.gone("dialog");
  await app.press("Ctrl+z");
  await page.see("3 of 3");
  expect([(await show(cli, key)).tier, await sitesOf(cli, key)]).toEqual(["pos", before]);

  await openDialog(app, "t", "Change tier");
  await choose(dialog, "New tier", "CRM");
  await pressOn(dialog, "checkbox", LONG.domain);
  await pressOn(dialog, "checkbox", "bücher.example");
  await submit(app, "Change tier");
  expect([(await show(cli, key)).tier, await sitesOf(cli, key)]).toEqual([
    "crm",
    ["xn--bcher-kva.example", "localhost"],
  ]);
});

test("new domain: a seat and its allowed domain move in one step, with one undo", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const dlid = await issue(cli, "crm", "ada@harbor.example", "--allow-domain", "harbor.example");
  await cli.json("activation", "add", dlid, "harbor.example");
  const works = async (domain: string) => (await server.validate({ dlid, domain })).valid;
  const app = await session.launch();
  const page = await findLicense(app, "harbor.example");

  const dialog = await openDialog(app, "w", "Move seat");
  await app.type("https://www.bücher.example/admin");
  await dialog.see("is not among the license's allowed domains");
  await tabTo(dialog, "textbox", "Allowed domains");
  await app.press("Ctrl+a");
  await app.type("bücher.example");
  await dialog.see("Deactivated harbor.example Activated bücher.example");
  await expectLooksRight(app, "move-seat");
  await submit(app, "Move seat");
  await page.within("table", "Seats").see("bücher.example");
  await expect.poll(() => works("bücher.example")).toBe(true);
  expect(await works("harbor.example")).toBe(false);

  await app.press("Ctrl+z");
  await expect.poll(() => works("harbor.example")).toBe(true);
  expect(await sitesOf(cli, dlid)).toEqual(["harbor.example"]);
});

const API_TIER = `
[[tiers]]
key = "api"
name = "API"
features = { sso = false }
quotas = { calls = { limit = 10, per = "month" } }
`;

test("a feature for 30 days: a slip in its name is asked about, and a quota is raised too", async ({ session }) => {
  await writeFile(session.path("api.toml"), API_TIER);
  const cli = await deskWith(session, session.path("api.toml"));
  const key = await issue(cli, "api", "ada@harbor.example");
  const app = await session.launch();
  await findLicense(app, "ada@harbor.example");

  const dialog = await openDialog(app, "a", "Add add-on");
  await tabTo(dialog, "radio", "Product");
  await app.press("ArrowRight", "Space");
  await tabTo(dialog, "textbox", "Name of the feature");
  await app.type("ssoo\n");
  await dialog.see('Did you mean "sso"?');
  await expectLooksRight(app, "add-on-unknown");
  expect((await show(cli, key)).addons).toEqual([]);
  await app.press("Backspace");
  await tabTo(dialog, "textbox", "Ends on");
  await app.type("30 days");
  await dialog.see(/\d{4}, in 30 days/);
  await dialog.see("Features gained sso");
  await submit(app, "Add add-on");
  const end = `${new Date(Date.now() + 30 * 86_400_000).toISOString().slice(0, 10)}T23:59:59Z`;
  expect(await show(cli, key)).toMatchObject({ features: { sso: true }, addons: [{ code: "sso", expires_at: end }] });
  expect((await cli.run("check", key, "--feature", "sso", "--at", "31 days")).stdout).toContain("does not include");

  await openDialog(app, "a", "Add add-on");
  await tabTo(dialog, "radio", "Product");
  await app.press("ArrowLeft", "Space");
  await tabTo(dialog, "textbox", "Name of the limit");
  await app.type("calls");
  await tabTo(dialog, "textbox", "Set it to");
  await app.type("50");
  await dialog.see("Calls 10 to 50");
  await tabTo(dialog, "textbox", "Ends on");
  await app.type("20 Jan 2090");
  await dialog.see("20 Jan 2090, in");
  await app.press("ArrowDown");
  await app.find("grid", "January 2090");
  await expectLooksRight(app, "calendar");
  await app.press("PageDown", "ArrowRight", "Enter");
  await app.gone("dialog", "Calendar");
  expect(await dialog.value("Ends on")).toBe("21 Feb 2090");
  await submit(app, "Add add-on");
  expect((await show(cli, key)).addons).toContainEqual(
    expect.objectContaining({ code: "calls", value: 50, expires_at: "2090-02-21T23:59:59Z" }),
  );

  await app.press("Escape");
  await app.gone("article", "License");
  await app.press("Ctrl+a");
  await app.find("heading", "1 selected");
  const bulk = await openDialog(app, "a", "Add an add-on to 1 license");
  await tabTo(bulk, "radio", "Product");
  await app.press("ArrowRight", "Space");
  await tabTo(bulk, "textbox", "Name of the feature");
  await app.type("beta");
  await bulk.see('No tier has "beta"');
  expect(await (await bulk.find("button", "Add add-on")).isEnabled()).toBe(false);
  await pressOn(bulk, "checkbox", "Do it all the same");
  await submit(app, "Add an add-on to 1 license");
  expect((await show(cli, key)).features).toMatchObject({ beta: true });
});
