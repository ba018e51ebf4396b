import { expect } from "vitest";
import { test, type App, type Session } from "./support";
import { deskWith, goTo, issue } from "./support/desks";
import { confirm, dismissToasts, openLicense } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

async function connectedDesk(session: Session) {
  const [cli, server] = [await deskWith(session), await session.server()];
  await cli.withEnv({ KEYDESK_TOKEN: await server.token() }).json("connect", server.url);
  return { cli, server };
}

async function synced(app: App): Promise<void> {
  await app.press("Ctrl+r");
  await app.within("article", "License").gone("img", "Pending");
  await app.within("region", "Connection").see("Synced");
}

test("one key follows a license through an add-on, an upgrade and a downgrade", async ({ session }) => {
  const { server } = await connectedDesk(session);
  const app = await session.launch();
  const [dialog, page] = [app.within("dialog"), app.within("article", "License")];

  await goTo(app, "Licenses");
  await app.see("No licenses yet");
  await expectLooksRight(app, "licenses-empty");
  await app.click("button", "Issue license");
  await dialog.fill("Email", "not an address");
  await dialog.fill("Name", "Harbor Supplies");
  await dialog.select("Tier", /^CRM/);
  await dialog.click("button", "Issue license");
  await dialog.find("alert");
  expect(await dialog.value("Name")).toBe("Harbor Supplies");
  await dialog.click("button", "More options");
  await expectLooksRight(app, "issue");
  await dialog.fill("Email", "ada@harbor.example\n");
  await app.find("dialog", "License issued");
  const dlid = await dialog.within("group", "key").text();
  expect(dlid).toMatch(/^[0-9a-f]{32}$/);
  await expectLooksRight(app, "issued");
  await confirm(app, "License issued", "Copy and close");
  await app.see("Copied the key");
  await page.notSee(dlid);
  await page.click("button", "Reveal key");
  await page.see(dlid);

  await dismissToasts(app);
  await page.click("button", "Add add-on");
  await dialog.select("Product", "MokoSuiteHRM");
  await dialog.see("Products gained MokoSuiteHRM");
  await confirm(app, "Add add-on");

  await page.click("button", "Change tier");
  await dialog.select("New tier", /^POS/);
  await dialog.see("Products gained MokoSuiteERP MokoSuitePOS");
  await dialog.see("Kept as add-ons MokoSuiteHRM");
  await dialog.see("$150.00 due");
  expect(await dialog.count("radio")).toBe(3);
  await confirm(app, "Change tier");
  await dialog.see("Your license has moved from CRM to POS. Your key stays the same.");
  await expectLooksRight(app, "tier-changed");
  await confirm(app, "Tier changed", "Done");

  await dismissToasts(app);
  await page.click("button", "Activate site");
  await dialog.fill("Domain", "https://www.harbor.example/admin");
  await dialog.see("Seats in use 0 of 3 to 1 of 3");
  await expectLooksRight(app, "activate");
  await confirm(app, "Activate site");
  await page.within("table", "Seats").see("harbor.example");
  await synced(app);

  const ask = (product: string) => server.validate({ dlid, product, domain: "harbor.example" });
  expect(await ask("pos")).toMatchObject({ valid: true, tier: "pos" });
  expect(await ask("hrm")).toMatchObject({ valid: true });
  expect(await ask("shop")).toMatchObject({ valid: false, reason: "no_entitlement" });

  await page.click("button", "Change tier");
  await dialog.select("New tier", /^CRM/);
  await dialog.see("Products lost MokoSuiteERP MokoSuitePOS");
  await confirm(app, "Change tier");
  await confirm(app, "Tier changed", "Done");
  await page.notSee("MokoSuitePOS");
  await synced(app);
  expect(await ask("pos")).toMatchObject({ valid: false, reason: "no_entitlement" });
  expect(await ask("hrm")).toMatchObject({ valid: true, tier: "crm" });
});

test("an edit made with the server down is pending, survives a restart and then arrives", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const dlid = await issue(cli, "crm", "ada@harbor.example");
  await cli.json("sync");
  await server.stop();

  const app = await session.launch();
  const page = await openLicense(app, "harbor");
  await app.press("s");
  await app.fill("Reason", "Chargeback");
  await confirm(app, "Suspend license");
  await page.find("img", "Pending");
  await app.within("region", "Connection").see("Offline 1 pending");
  await expectLooksRight(app, "license-pending");

  await app.restart();
  await openLicense(app, "harbor");
  await page.see("Suspended");
  await app.within("grid").find("img", "Pending");
  await app.within("region", "Connection").see("1 pending");

  await server.start();
  await synced(app);
  expect(await server.validate({ dlid })).toMatchObject({ valid: false, reason: "suspended" });
});

test("a viewer sees masked keys, and every action disabled", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const key = await issue(cli, "crm", "ada@harbor.example");
  await cli.json("activation", "add", key, "harbor.example");
  await cli.json("addon", "add", key, "hrm");
  await cli.json("sync");
  const home = session.path("viewer");
  await session.cli(home, { KEYDESK_TOKEN: await server.token("viewer") }).json("connect", server.url);

  const app = await session.launch({ home });
  const page = await openLicense(app, "harbor");
  await page.see(`${key.slice(0, 4)}••••••••${key.slice(-4)}`);
  expect(await app.driver.getPageSource()).not.toContain(key);
  const enabled = () =>
    app.inspect(() =>
      [...document.querySelectorAll("article button:not([role=tab], [aria-disabled=true])")].map((each) =>
        each.getAttribute("aria-label"),
      ),
    );
  expect(await enabled()).toEqual(["Close license", "More actions"]);
  expect(await (await page.find("button", "Renew")).getAttribute("aria-description")).toBe(
    "Only support or an admin may do this.",
  );
  await expectLooksRight(app, "license-viewer");

  await app.press("t", "r", "s", "Ctrl+n", "Ctrl+k");
  await app.find("option", "Open customer");
  expect(await app.count("dialog")).toBe(1);
  await app.see("Only support or an admin may do this.");
  for (const action of [/^Issue/, /^Renew/, /^Change tier/, /^Copy key/, /^Revoke/]) {
    expect(await (await app.find("option", action)).getAttribute("aria-disabled")).toBe("true");
  }
  await app.click("option", "Open customer");
  await app.find("table", "Their licenses");
  expect(await (await app.find("button", /^Issue/)).getAttribute("aria-disabled")).toBe("true");
});
