import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect } from "vitest";
import { test, type App } from "./support";
import { deskWith, goTo, issue, LONG } from "./support/desks";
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
