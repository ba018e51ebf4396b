import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect } from "vitest";
import { test, type App } from "./support";
import { deskWith, goTo, issue, LONG } from "./support/desks";
import { dismissToasts } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

async function restore(app: App, file: string): Promise<void> {
  await app.click("button", /^Restore a backup/);
  await app.chooseFile(file);
  await app.within("dialog").click("button", "Restore");
}

test("settings change the issuer, the form of new keys and the offline encoding", async ({ session }) => {
  const cli = await deskWith(session);
  const app = await session.launch();
  await goTo(app, "Settings");
  await app.fill("Issuer name", `${LONG.tier}\n`);
  await app.within("complementary", "Workspace").see(LONG.tier);
  await app.within("region", "Issuer").gone("button", "Save");
  expect(await app.value("Issuer name")).toBe(LONG.tier);

  const keys = app.within("region", "License keys");
  await keys.click("radio", "Structured");
  await keys.click("button", "Save");
  await keys.within("alert").see("needs a prefix");
  await expectLooksRight(app, "settings");
  await keys.fill("Vendor id", "larkspur-1");
  await keys.fill("Import a checksum secret", "an older secret");
  await keys.fill("Prefix", "lark\n");
  await keys.see("A secret is set");
  await expect.poll(() => keys.value("Prefix")).toBe("LARK");
  expect(await keys.value("Import a checksum secret")).toBe("");
  expect(await issue(cli, "crm", "ada@harbor.example")).toMatch(/^LARK-PLUGIN-/);

  await app.click("radio", "Base64");
  await app.press("Enter");
  await expect.poll(() => cli.json("settings")).toMatchObject({ token_encoding: "base64", vendor_id: "larkspur-1" });

  const sites = app.within("region", "Development sites");
  await sites.fill("Your own patterns", "*");
  await sites.click("button", "Save");
  await sites.within("alert").see("would make every site free");
  await sites.fill("Your own patterns", "*.preview.agency.example\n*.Bücher.example");
  await sites.click("button", "Save");
  await expect.poll(() => sites.value("Your own patterns")).toBe("*.preview.agency.example\n*.bücher.example");
  await dismissToasts(app);
  await expectLooksRight(app, "settings-dev-sites");
  const oneSeat = await issue(cli, "base", "bo@orchard.example");
  for (const site of ["orchard.example", "pr-7.preview.agency.example"])
    await cli.json("activation", "add", oneSeat, site);
  expect((await cli.run("activation", "add", oneSeat, "pr-7.agency.example")).status).not.toBe(0);
});

test("a backup restores over newer data, over a damaged workspace, and on a first run", async ({ session }) => {
  const cli = await deskWith(session);
  await issue(cli, "crm", "ada@harbor.example");
  const backup = session.path("saved.keydesk");
  const app = await session.launch();
  await goTo(app, "Settings");
  await app.click("button", "Back up now…");
  await app.chooseFile(backup);
  await app.see("Backed up the workspace");
  await expectLooksRight(app, "settings-backup");
  await issue(cli, "pos", "bo@orchard.example");

  await writeFile(session.path("notes.keydesk"), "These are not the licenses.".repeat(100));
  await restore(app, session.path("notes.keydesk"));
  await app.within("dialog").see("is not a Keydesk backup");
  await expectLooksRight(app, "restore");
  await app.click("button", "Cancel");
  await goTo(app, "Overview");
  await app.find("link", "All licenses 2");

  await goTo(app, "Settings");
  await restore(app, backup);
  await app.see("The replaced data is kept in");
  expect(existsSync(/is kept in (\S+\.db)/.exec(await app.text())?.[1] ?? "")).toBe(true);
  await goTo(app, "Overview");
  await app.find("link", "All licenses 1");

  await app.stop();
  for (const ending of ["-wal", "-shm"]) await rm(join(session.home, `keydesk.db${ending}`), { force: true });
  await writeFile(join(session.home, "keydesk.db"), "Not a database any more.".repeat(400));
  await app.start();
  await app.see("The workspace cannot be opened");
  await app.see(`Log folder ${session.home}`);
  await app.click("button", "Try again");
  await app.see("It still cannot be opened");
  await expectLooksRight(app, "broken");
  await restore(app, backup);
  await app.find("link", "All licenses 1");
  await app.see(/is kept in \S+damaged\.db/);

  await app.restart({ home: session.path("new-computer") });
  await restore(app, backup);
  await app.find("link", "All licenses 1");
});

test("an encrypted backup takes its passphrase to restore", async ({ session }) => {
  await issue(await deskWith(session), "crm", "ada@harbor.example");
  const backup = session.path("sealed.keydesk");
  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Settings");
  await app.click("button", "Back up encrypted…");
  await dialog.click("button", "Make one for me");
  const passphrase = await dialog.within("group", "passphrase").text();
  await dialog.click("button", "Save backup…");
  await app.chooseFile(backup);
  await expect.poll(() => app.text(), { timeout: 60_000 }).toContain("Backed up the workspace");

  await app.restart({ home: session.path("new-computer") });
  await restore(app, backup);
  await dialog.fill("Backup passphrase", "not that\n");
  await expect.poll(() => app.text(), { timeout: 60_000 }).toContain("does not open the backup");
  await expectLooksRight(app, "restore-encrypted");
  await dialog.fill("Backup passphrase", `${passphrase}\n`);
  await expect.poll(() => app.text(), { timeout: 60_000 }).toContain("All licenses 1");
});
