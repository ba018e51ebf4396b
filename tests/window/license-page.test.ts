import { writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { test } from "./support";
import { deskWith, goTo, issue, LONG } from "./support/desks";
import { confirm, dismissToasts, openLicense, show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

const LONG_TIER = `
[[tiers]]
key = "long"
name = "${LONG.tier}"
products = ["*"]
features = { sso = true }
limits = { users = 500 }
price = 129900
currency = "USD"
max_activations = 3
`;

test("a license with long names is edited, and every dialog fits", { timeout: 420_000 }, async ({ session }) => {
  const cli = await deskWith(session);
  await writeFile(session.path("long.toml"), LONG_TIER);
  await cli.json("catalog", "apply", session.path("long.toml"));
  const key = await issue(cli, "long", LONG.email, "--name", LONG.name);
  for (const site of ["harbor.example", LONG.domain, "localhost"]) await cli.json("activation", "add", key, site);
  await cli.json("addon", "add", key, "hrm");
  const app = await session.launch();
  const dialog = app.within("dialog");

  await goTo(app, "Licenses");
  await app.find("grid");
  await expectLooksRight(app, "licenses-long");
  const page = await openLicense(app, key.slice(-8));
  await page.see("MokoSuiteHRM tier and add-on");
  await page.see("localhost Development");

  await app.press("t");
  await dialog.select("New tier", /^CRM/);
  await dialog.find("checkbox", LONG.domain);
  await dialog.see("Features lost sso");
  await expectLooksRight(app, "change-tier");
  await dialog.click("button", "Cancel");

  await app.press("m");
  await dialog.fill("Seats", "1");
  await dialog.fill("Allowed IPs", "not-an-address");
  await dialog.click("button", "Save");
  await dialog.within("alert").see("not-an-address");
  expect(await dialog.value("Seats")).toBe("1");
  await dialog.fill("Allowed IPs", "203.0.113.0/24");
  await dialog.see("Losing their seat");
  await expectLooksRight(app, "terms");
  await confirm(app, "Edit terms", "Save");
  await page.see("2 of 1 over the limit");
  await page.see("Over the limit");
  await page.see("Allowed IPs 203.0.113.0/24");

  await app.press("a");
  await dialog.click("radio", "Limit");
  await dialog.fill("Name of the limit", "users");
  await dialog.fill("Set it to", "750");
  await dialog.fill("Ends on", "2090-06-30");
  await dialog.see(/500 to 750/);
  await dismissToasts(app);
  await expectLooksRight(app, "add-on");
  await confirm(app, "Add add-on");
  await page.see("users 750 add-on");
  await dismissToasts(app);
  await app.click("button", "Show filters");
  await expectLooksRight(app, "license-long");

  await page.click("button", "Free seat of harbor.example");
  await dialog.see("Seats in use");
  await expectLooksRight(app, "free-seat");
  await confirm(app, "Free seat");
  await page.notSee("Over the limit");
  await dismissToasts(app);
  await page.click("button", "Remove users");
  await confirm(app, "Remove add-on");
  await page.see("users 500");

  await app.press("n");
  await dialog.fill("Notes", "Prefers email.\nBilled yearly.");
  await expectLooksRight(app, "notes");
  await confirm(app, "Edit notes", "Save");
  await page.see("Prefers email. Billed yearly.");
  await dismissToasts(app);
  await app.driver.executeScript("arguments[0].scrollIntoView()", await page.find("region", "Notes"));
  await expectLooksRight(app, "license-long-end");

  const before = await show(cli, key);
  await app.press("e");
  await dialog.fill("Days", "10");
  await dialog.see("Expiry");
  await confirm(app, "Extend license");
  expect(Date.parse((await show(cli, key)).expires_at ?? "") - Date.parse(before.expires_at ?? "")).toBe(
    10 * 86_400_000,
  );

  const fromMenu = async (item: string) => {
    await dismissToasts(app);
    await page.click("button", "More actions");
    await app.click("menuitem", item);
  };
  await fromMenu("Cancel license");
  await confirm(app, "Cancel license");
  await page.see("until it is reinstated");
  await app.press("r");
  await dialog.see("Status Cancelled to Active");
  await dismissToasts(app);
  await expectLooksRight(app, "renew");
  await dialog.click("checkbox", "Do it all the same");
  await confirm(app, "Renew license");

  await fromMenu("Replace key");
  await confirm(app, "Replace key");
  const newKey = await app.within("dialog", "Key replaced").within("group", "key").text();
  expect(await show(cli, newKey)).toMatchObject({ status: "active", name: LONG.name });
  expect(newKey).not.toBe(key);
  expect((await cli.run("check", key)).status).not.toBe(0);
  await confirm(app, "Key replaced", "Done");

  await app.press("Ctrl+k");
  await app.find("option", "Change tier");
  await expectLooksRight(app, "palette-actions");
  await dialog.fill(/Find a license/, "worshipful");
  await app.within("group", "Customers").find("option");
  await expectLooksRight(app, "palette");
  await app.press("Escape");

  await fromMenu("Revoke");
  await dialog.fill("Type revoke to confirm", "revok\n");
  await dialog.see("Status Active to Revoked");
  await expectLooksRight(app, "revoke");
  expect((await show(cli, newKey)).status).toBe("active");
  await dialog.fill("Type revoke to confirm", "revoke\n");
  await page.see("The key will never work again");
  expect(await page.count("button", "Renew")).toBe(0);

  await app.gone("dialog");
  await page.click("tab", "Timeline");
  await page.see("Replaced the key");
  await dismissToasts(app);
  await expectLooksRight(app, "license-timeline");
  await app.press("u");
  await app.within("table", "Their licenses").see("Revoked");
  await dismissToasts(app);
  await expectLooksRight(app, "customer");
  await app.click("button", "Edit customer");
  await dialog.fill("Organisation id", "org-chandlers");
  await expectLooksRight(app, "edit-customer");
  await confirm(app, "Edit customer", "Save");
  await app.see("Organisation id org-chandlers");
  await app.click("button", "Issue another license");
  await dialog.select("Tier", /^Base/);
  await confirm(app, "Issue a license", "Issue license");
  await confirm(app, "License issued", "Done");
  await page.click("link", LONG.email);
  await app.see("2 licenses");
});

test("a customer's name is only ever text", async ({ session }) => {
  const name = "<img src=x onerror=alert(1)>";
  await issue(await deskWith(session), "crm", "mallory@markup.example", "--name", name);
  const app = await session.launch();
  const images = () => app.inspect(() => document.querySelectorAll("img[src=x], [onerror]").length);

  const page = await openLicense(app, "onerror");
  await app.within("grid").see(name);
  await page.find("heading", name);
  await app.press("Ctrl+k");
  await app.fill(/Find a license/, "<img");
  await app.within("group", "Licenses").see(name);
  expect(await images()).toBe(0);

  await app.within("group", "Customers").click("option");
  await app.find("table", "Their licenses");
  await app.find("heading", name);
  expect(await images()).toBe(0);

  await goTo(app, "History");
  await app.see("Issued a license");
  await app.see(name);
  expect(await images()).toBe(0);
});
