import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, issue, LONG } from "./support/desks";
import {
  findLicense,
  openDialog,
  pasted,
  pressOn,
  runFromPalette,
  submit,
  tabTo,
  typeInPalette,
  choose,
} from "./support/keyboard";
import { activateAt, show, sitesOf, untilWidelyUsed } from "./support/licenses";
import { expectLooksRight } from "./support/looks";
import { smtpServer } from "./support/smtp";

test("lost key: the customer's live key is copied, and mailed", async ({ session }) => {
  const inbox = await smtpServer();
  session.env.KEYDESK_SMTP_URL = `smtp://127.0.0.1:${inbox.port}`;
  session.env.KEYDESK_MAIL_FROM = "Larkspur <keys@larkspur.example>";
  const { cli } = await connectedDesk(session);
  const live = await issue(cli, "crm", "ann@harbor.example", "--name", "港湾物産株式会社");
  await issue(cli, "base", "ann@harbor.example", "--expires", "2020-01-31");
  await issue(cli, "pos", "joann@harbor.example", "--name", "شركة الميناء للتوريدات");
  await cli.json("sync");
  const app = await session.launch();

  const palette = await typeInPalette(app, "ann@harbor.example");
  await palette.within("group", "Licenses").see(/CRM .* Active .* Base .* Expired .* POS/);
  await palette.within("group", "Customers").see(/^港湾物産株式会社 ann@harbor\.example/);
  await expectLooksRight(app, "palette-email");
  await app.press("Enter");
  await app.find("tab", "Details");
  await app.press("c");
  await app.see("Copied the key");
  expect(await pasted(app)).toBe(live);

  const dialog = await openDialog(app, "l", "Send the key");
  await dialog.find("button", "Send");
  await app.press("Enter");
  await expect.poll(() => inbox.mails).toEqual([expect.stringContaining(live)]);
  expect(inbox.mails[0]).toMatch(/ann@harbor\.example/);
});

test("key fails on a site: it is found by the refused domain, and Diagnose mends it", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const dlid = await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies");
  await cli.json("sync");
  expect(await activateAt(server, dlid, "harbor.example")).toBe(200);
  expect(await activateAt(server, dlid, "bücher.example")).toBe(409);
  await expect
    .poll(async () => (await cli.run("license", "activity", dlid, "--json")).stdout)
    .toContain("domain_limit");
  await cli.json("sync");
  const app = await session.launch();

  const palette = await typeInPalette(app, "https://bücher.example/shop");
  await palette.within("group", "Licenses that refused this site").see(/Harbor Supplies CRM · No seat is free/);
  await expectLooksRight(app, "palette-refused");
  await app.press("Enter");
  await app.find("tab", "Details");
  await app.press("d");
  const verdict = app.within("region", "Verdict");
  await verdict.see(/last refusal, of bücher\.example.* The key is refused/);
  await expectLooksRight(app, "diagnose-last-refusal");

  await tabTo(app, "textbox", "Domain");
  await app.type("harbor.example");
  await verdict.see(/sites may be refused.* The server has refused bücher\.example/);
  await expectLooksRight(app, "diagnose-other-site");
  await app.press("Ctrl+a", "Backspace");
  await verdict.see("The key is refused");
  await pressOn(app, "button", "Raise the license to 2 seats");
  await verdict.see("The key works now, but the site has not tried again");
  expect(await server.validate({ dlid, domain: "bücher.example" })).toMatchObject({ valid: true });
  expect(await server.validate({ dlid, domain: "harbor.example" })).toMatchObject({ valid: true });
});

test("leaked key: it is replaced, strangers lose their seats, and the warning goes", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const old = await issue(cli, "pos", "ada@harbor.example", "--name", "Harbor Supplies");
  await cli.json("sync");
  const strangers = Array.from({ length: 9 }, (_, index) => `stranger${index}.example`);
  for (const site of [LONG.domain, "harbor.example", ...strangers]) await activateAt(server, old, site);
  await untilWidelyUsed(cli);
  const app = await session.launch();
  const page = await findLicense(app, "ada@harbor.example");
  await page.see("This key may have leaked");

  await runFromPalette(app, "leaked");
  const dialog = app.within("dialog", "Replace key");
  await dialog.see("Seats in use 3 of 3 to 0 of 3");
  await pressOn(dialog, "checkbox", "harbor.example");
  await dialog.see("Seats in use 3 of 3 to 1 of 3");
  await expectLooksRight(app, "replace-key");
  await submit(app, "Replace key");
  await app.within("dialog", "Key replaced").see("The server has this key");
  await expectLooksRight(app, "key-replaced");
  await app.press("Enter");
  await app.gone("dialog");
  const key = await pasted(app);
  await page.notSee("This key may have leaked");

  expect(await sitesOf(cli, key)).toEqual(["harbor.example"]);
  expect(await server.validate({ dlid: key, domain: "harbor.example" })).toMatchObject({ valid: true });
  expect(await server.validate({ dlid: old, domain: "harbor.example" })).toMatchObject({ reason: "invalid_dlid" });

  await app.press("Ctrl+3");
  await tabTo(app, "textbox", "License key");
  await app.type(old);
  await app.within("region", "Verdict").see("This is a replaced key");
  await expectLooksRight(app, "diagnose-replaced");
  await pressOn(app, "button", "Send the present key…");
  await app.within("group", "Message").see(key);
});

test("server down: a license is issued, and said to work only after a sync", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  await server.stop();
  const app = await session.launch();
  await app.within("region", "Connection").see("Offline");

  const dialog = await openDialog(app, "Ctrl+n", "Issue a license");
  await app.type("ada@harbor.example");
  await choose(dialog, "Tier", "CRM");
  await pressOn(dialog, "button", "More options");
  await tabTo(dialog, "textbox", "Expires");
  await app.type("20 Jan 2090");
  await dialog.see("20 Jan 2090, in");
  await submit(app, "Issue a license");
  const issued = app.within("dialog", "License issued");
  await issued.see("This key works only after a sync");
  await expectLooksRight(app, "issued-offline");
  const dlid = await issued.within("group", "key").text();
  expect((await show(cli, dlid)).expires_at).toBe("2090-01-20T23:59:59Z");
  await app.press("Enter");
  await app.gone("dialog");

  await app.press("d");
  const verdict = app.within("region", "Verdict");
  await verdict.see(/sites may be refused.* The server does not have this license's key yet/);
  expect(await verdict.count("button", "Copy for a reply")).toBe(0);
  await expectLooksRight(app, "diagnose-unsynced");

  await server.start();
  await app.press("Ctrl+r");
  await verdict.see("The key works");
  expect(await server.validate({ dlid })).toMatchObject({ valid: true, tier: "crm" });
});
