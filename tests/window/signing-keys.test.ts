import { generateKeyPairSync, sign } from "node:crypto";
import { readFile, rm, writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { test, type App, type Session } from "./support";
import { deskWith, goTo, SELF_HOSTED } from "./support/desks";
import { expectLooksRight } from "./support/looks";
import { issueTeam, selfHostedVendor, verifyOffline, type PublicKey } from "./support/offline";

const PASSPHRASE = "lantern orchard pebble";

async function addKey(app: App, how: string): Promise<void> {
  await app.click("button", "Add a key");
  await app.click("menuitem", how);
}

async function chooseBackup(app: App, file: string, passphrase = PASSPHRASE): Promise<void> {
  const dialog = app.within("dialog", "Restore signing keys");
  await dialog.click("button", "Choose file…");
  await app.chooseFile(file);
  await dialog.fill("Backup passphrase", passphrase);
  await dialog.click("button", "Restore");
}

/** Runs the snippet that the window shows, and gives the tier that it reads from each file. */
async function runPythonSnippet(app: App, session: Session, deployment: string, ...files: string[]) {
  await app.click("tab", "Python");
  const snippet = await (await app.find("group", "Python snippet")).getProperty("textContent");
  const caller = `import sys
print(json.dumps([(read_license(open(f).read(), sys.argv[1]) or {}).get("tier") for f in sys.argv[2:]]))`;
  const python = process.env.KEYDESK_TEST_PYTHON ?? "/usr/bin/python3";
  return JSON.parse(await session.exec(python, "-c", snippet + caller, deployment, ...files)) as unknown;
}

test("a key backed up under one keyring signs again under a fresh one", async ({ session, newSession }) => {
  const { key } = await selfHostedVendor(session);
  const backup = session.path("keys.age");
  const lost = await session.launch();
  await lost.click("button", "Back up now…");
  await lost.fill("Backup passphrase", "Password1!");
  await lost.fill("Repeat the passphrase", "Password1!\n");
  await lost.see("could guess this");
  await lost.click("button", "Make one for me");
  await lost.within("group", "passphrase").see(/^(\w{4}-){5}\w{4}$/);
  await expectLooksRight(lost, "passphrase-made");
  await lost.fill("Backup passphrase", PASSPHRASE);
  await lost.fill("Repeat the passphrase", "lantern orchard\n");
  await lost.see("The two passphrases differ");
  await expectLooksRight(lost, "back-up");
  await lost.fill("Repeat the passphrase", `${PASSPHRASE}\n`);
  await lost.chooseFile(backup);
  await lost.see("Backed up 1 signing key to keys.age");
  await lost.notSee("A signing key has no backup");
  await lost.stop();

  // The new computer's workspace made a key of its own, so the restore has to ask which one signs.
  const fresh = await newSession();
  const { cli, key: own } = await selfHostedVendor(fresh);
  const app = await fresh.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Signing keys");
  await addKey(app, "Restore from backup…");
  await chooseBackup(app, backup, "not the passphrase");
  await dialog.see("That passphrase does not open the key backup");
  await dialog.fill("Backup passphrase", `${PASSPHRASE}\n`);
  await dialog.see("This workspace signs with a different key");
  expect(await dialog.text()).not.toContain("--");
  expect((await cli.json<PublicKey>("key", "public")).kid).toBe(own.kid);
  await dialog.click("radio", "Sign with the backup’s key");
  await expectLooksRight(app, "restore-choice");
  await dialog.click("button", "Restore");
  await app.within("row", new RegExp(key.kid)).see("Active This desk, backed up");
  await app.within("row", new RegExp(own.kid)).see("Retired");
  await app.see("This desk can sign");

  const file = fresh.path("harbor.lic");
  await cli.json("offline", "issue", await issueTeam(cli, "Harbor Works", "it@harbor.example"), "--out", file);
  expect((await verifyOffline(cli, file, key)).state).toBe("valid");
});

test("a key is imported, rotated out and marked as compromised", async ({ session }) => {
  const cli = await deskWith(session, SELF_HOSTED);
  const license = await issueTeam(cli, "Harbor Works", "it@harbor.example");
  const pair = generateKeyPairSync("ed25519");
  const publicPem = pair.publicKey.export({ type: "spki", format: "pem" });
  await writeFile(session.path("public.pem"), publicPem);
  await writeFile(session.path("private.pem"), pair.privateKey.export({ type: "pkcs8", format: "pem" }));

  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Signing keys");
  await app.see("No signing key yet");
  await expectLooksRight(app, "keys-empty");
  await app.click("button", "Import a key…");
  await dialog.click("button", "Choose file…");
  await app.chooseFile(session.path("public.pem"));
  await dialog.click("button", "Import key");
  await dialog.see("This is a public key");
  await expectLooksRight(app, "import");
  await dialog.click("button", "Choose file…");
  await app.chooseFile(session.path("private.pem"));
  await dialog.click("button", "Import key");
  await app.see("This desk can sign");
  await app.click("tab", "PEM");
  await app.see(publicPem.toString().split("\n")[1] ?? "no key");
  const old = await cli.json<PublicKey>("key", "public");
  const [before, after] = [session.path("before.lic"), session.path("after.lic")];
  await cli.json("offline", "issue", license, "--deployment", "plant-7", "--out", before);

  await app.click("button", "Create key…");
  await dialog.see("A new key is staged");
  await expectLooksRight(app, "create");
  await dialog.click("button", "Create key");
  await app.find("row", /Staged/);
  expect((await cli.json<PublicKey>("key", "public")).kid).toBe(old.kid);
  await expectLooksRight(app, "keys-staged");
  await app.click("button", "Put to use…");
  await dialog.click("checkbox", "Our products ship its public key");
  await expectLooksRight(app, "activate");
  await dialog.click("button", "Put to use");
  await app.within("row", new RegExp(old.kid)).see("Retired");
  const next = await cli.json<PublicKey>("key", "public");
  await cli.json("offline", "issue", license, "--encoding", "base64", "--out", after);
  expect((await verifyOffline(cli, after, next)).state).toBe("valid");
  expect(await runPythonSnippet(app, session, "plant-7", before, after)).toEqual(["team", "team"]);
  expect(await runPythonSnippet(app, session, "plant-8", before, session.path("public.pem"))).toEqual([null, null]);
  await expectLooksRight(app, "snippet");

  // Signed with the same private key, but not by this workspace.
  const payload = JSON.stringify({
    iss: "x",
    sub: "y",
    iat: 0,
    exp: 32472144000,
    tier: "team",
    features: {},
    limits: {},
  });
  const outside = [Buffer.from(payload), sign(null, Buffer.from(payload), pair.privateKey)];
  await goTo(app, "Offline keys");
  await app.click("tab", "Inspect");
  await app.fill("Offline key", outside.map((part) => part.toString("base64url")).join("."));
  await app.within("alert").see("A good signature, but no record");
  await expectLooksRight(app, "inspect-unrecorded");

  await goTo(app, "Signing keys");
  await app.click("button", `Actions for key ${old.kid}`);
  await app.click("menuitem", "Mark as compromised…");
  expect(await (await dialog.find("button", "Mark as compromised")).isEnabled()).toBe(false);
  await expectLooksRight(app, "compromise");
  await dialog.fill("Type compromised to confirm", "compromised\n");
  await dialog.within("table", "Keys that it signed").see("Harbor Works team · plant-7 Stale");
  await expectLooksRight(app, "leak");
  await dialog.click("button", "Done");
  expect(await runPythonSnippet(app, session, "plant-7", before, after)).toEqual([null, "team"]);
  await app.click("tab", "Rust");
  await app.within("group", "Rust snippet").see(next.hex);
  expect(await app.text()).not.toContain(old.hex);

  await goTo(app, "Offline keys");
  await app.see("The key that signed it is compromised");
  await app.click("tab", "Inspect");
  await app.fill("Offline key", (await readFile(before, "utf8")).trim());
  await app.within("alert").see("Signed by a compromised key");
});

test("each fault of the key store has its own message and way out", async ({ session }) => {
  const { cli, key } = await selfHostedVendor(session);
  await issueTeam(cli, "Harbor Works", "it@harbor.example");
  const backup = session.path("keys.age");
  await cli.withEnv({ KEYDESK_BACKUP_PASSPHRASE: PASSPHRASE }).json("key", "backup", backup);
  await session.keyring.lock();

  const app = await session.launch();
  const [custody, dialog] = [app.within("region", "Custody"), app.within("dialog")];
  await goTo(app, "Signing keys");
  await expect.poll(() => custody.text(), { timeout: 60_000 }).toContain("The keyring is locked");
  await app.see(key.hex);
  await expectLooksRight(app, "custody-locked");
  await goTo(app, "Licenses");
  await app.see("Harbor Works");

  await session.keyring.stop();
  await goTo(app, "Signing keys");
  await custody.see("No keyring answers");
  await expectLooksRight(app, "custody-unavailable");
  await session.keyring.start();
  await custody.click("button", "Try again");
  await custody.see("This desk can sign");

  // A keyring that never replies: the window has to go on while the question is open.
  session.keyring.pause();
  await custody.click("button", "Check again");
  await goTo(app, "Licenses");
  await app.see("Harbor Works");
  await goTo(app, "Signing keys");
  await custody.see("Looking for the private key");
  await app.see(key.hex);
  session.keyring.resume();
  await custody.see("This desk can sign");

  await session.keyring.stop();
  await rm(session.path("data", "keyrings"), { recursive: true });
  await session.keyring.start();
  await custody.click("button", "Check again");
  await custody.see("The signing key is missing");
  await app.within("row", new RegExp(key.kid)).see("Active Missing");
  await expectLooksRight(app, "custody-missing");
  await goTo(app, "Offline keys");
  await app.click("button", "Sign a key…");
  await app.click("option", /Harbor Works/);
  await dialog.click("button", "Sign");
  await dialog.see("The signing key is missing");
  await dialog.click("button", "Restore from backup…");
  await chooseBackup(app, backup);
  await app.notSee("The signing key is missing");
  await dialog.click("button", "Sign");
  await app.find("dialog", "Offline key signed");

  const home = session.path("key-file-workspace");
  await session
    .cli(home, { KEYDESK_PASSPHRASE: PASSPHRASE })
    .json("init", "--issuer", "Fernhill", "--keystore", "file");
  await app.restart({ home });
  await goTo(app, "Signing keys");
  await custody.see("The key file is locked");
  await expectLooksRight(app, "custody-key-file");
  await custody.click("button", "Unlock…");
  await dialog.fill("Passphrase", `${PASSPHRASE}\n`);
  await custody.see("This desk can sign");
});
