import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "./support";
import { deskWith, goTo, issue, SUITE } from "./support/desks";
import { expectLooksRight } from "./support/looks";

const PASSPHRASE = "seven swans a-swimming";

test("a new workspace keeps its key in the keyring, and takes a catalog file once the file is sound", async ({
  session,
}) => {
  const app = await session.launch();
  await app.see("Welcome to Keydesk");
  await expectLooksRight(app, "first-run");
  await app.click("button", /^New workspace/);
  await app.click("button", "Create workspace");
  await app.within("alert").see("issuer");
  await app.type("Larkspur Software\n");
  await app.see("Two steps to your first license");
  await expectLooksRight(app, "overview-empty");

  await app.click("button", "Open the catalog");
  await app.see("The catalog is empty");
  await expectLooksRight(app, "catalog-empty");
  const broken = session.path("broken.toml");
  await writeFile(broken, '[[tiers]]\nkey = "team"\nname = "Team"\nseats = 3\n');
  await app.click("button", "Apply a file…");
  await app.chooseFile(broken);
  const dialog = app.within("dialog");
  await dialog.see(/line 4\b.*seats/i);
  expect(await (await dialog.find("button", "Apply")).isEnabled()).toBe(false);
  await expectLooksRight(app, "catalog-file-broken");

  await dialog.click("button", "Choose again…");
  await app.chooseFile(SUITE);
  await dialog.see("Added tier Enterprise");
  await expectLooksRight(app, "catalog-file");
  await dialog.click("button", "Apply");
  await app.find("checkbox", "MokoSuiteRestaurant in Enterprise");

  await app.click("button", "Export…");
  await app.chooseFile(session.path("exported.toml"));
  await app.see("Exported the catalog");
  expect((await readFile(session.path("exported.toml"), "utf8")).match(/\[\[tiers]]/g)).toHaveLength(12);

  await goTo(app, "Overview");
  await app.see("It has 12 tiers");
  await app.click("button", "Issue the first license");
  await app.find("dialog", /Issue/);

  // Another process can sign only while the keyring runs, so that is where the key went.
  const key = await issue(session.cli(), "crm", "ada@harbor.example");
  expect((await session.cli().run("offline", "issue", key)).status).toBe(0);
  await session.keyring.stop();
  expect((await session.cli().run("offline", "issue", key)).stderr).toContain("No OS keyring answers");
});

test("a locked or absent keyring changes nothing, and the passphrase file is the way out", async ({ newSession }) => {
  const session = await newSession({ keyring: "locked" });
  const app = await session.launch();
  await app.click("button", /^New workspace/);
  await app.fill("Issuer", "Larkspur Software");
  await app.click("button", "Create workspace");
  // The host waits 20 seconds for someone to answer an unlock prompt.
  await expect.poll(() => app.text(), { timeout: 60_000 }).toContain("The OS keyring is locked");
  expect(existsSync(join(session.home, "keydesk.db"))).toBe(false);

  await session.keyring.stop();
  await app.click("button", "Create workspace");
  await app.see("No OS keyring answers");
  expect(existsSync(join(session.home, "keydesk.db"))).toBe(false);
  expect(await app.value("Issuer")).toBe("Larkspur Software");
  await expectLooksRight(app, "first-run-no-keyring");

  await app.click("button", "Use a passphrase file");
  await app.fill("Passphrase", PASSPHRASE);
  await app.fill("Passphrase again", "seven swans\n");
  await app.see("The two passphrases differ");
  await expectLooksRight(app, "first-run-passphrase");
  await app.fill("Passphrase again", `${PASSPHRASE}\n`);
  await expect.poll(() => app.text(), { timeout: 60_000 }).toContain("Two steps to your first license");

  await app.restart();
  await goTo(app, "Settings");
  await app.within("region", "Server").click("button", "Unlock…");
  await app.fill("Passphrase", "six geese\n");
  await expect.poll(() => app.text(), { timeout: 60_000 }).toContain("That passphrase does not open");
  await expectLooksRight(app, "unlock");
  await app.fill("Passphrase", `${PASSPHRASE}\n`);
  await expect.poll(() => app.text(), { timeout: 60_000 }).toContain("A passphrase file, unlocked");
});

test("sample data warns before it reaches a server, and gives way to a real connection", async ({ session }) => {
  const server = await session.server();
  const admin = await deskWith(session, SUITE, session.path("admin"));
  await issue(admin, "crm", "ada@harbor.example");
  await admin.withEnv({ KEYDESK_TOKEN: await server.token() }).json("connect", server.url);
  await admin.json("sync");
  const token = await server.token("support", "Mina Okafor");

  const app = await session.launch();
  await app.click("button", /^Look around sample data/);
  await app.find("link", "All licenses 400");
  await goTo(app, "Sync");
  await app.see("This desk works alone");
  await expectLooksRight(app, "sync-alone");
  await app.click("button", "Connect to a server…");
  await app.see("This workspace holds sample data");
  expect(await (await app.find("button", "Connect")).isEnabled()).toBe(false);
  await expectLooksRight(app, "connect-sample");
  await app.click("button", "Cancel");
  await app.click("button", "Leave sample data");

  await server.stop();
  await app.click("button", /^Connect to a server/);
  await app.fill("Server address", server.url);
  await app.fill("Token", "not-a-token\n");
  await app.see("cannot be reached");
  expect([await app.value("Server address"), await app.value("Token")]).toEqual([server.url, "not-a-token"]);
  await expectLooksRight(app, "first-run-connect");
  await server.start();
  await app.click("button", "Connect");
  await expect.poll(async () => (await app.find("alert")).getText()).toMatch(/token/i);
  await app.fill("Token", `${token}\n`);
  await app.find("link", "All licenses 1");

  await goTo(app, "Settings");
  await app.within("region", "Server").see("You are Mina Okafor Role Support");
  expect(await (await app.find("textbox", "Issuer name")).isEnabled()).toBe(false);
  await goTo(app, "Catalog");
  await app.find("checkbox", "MokoSuiteCRM in CRM");
  expect(await app.denial("button", "New tier")).toBe("Only an admin may do this.");
  expect(await app.count("button", /Edit tier/)).toBe(0);
});
