import { createHash, createHmac } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import JSZip from "jszip";
import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, goTo, LONG } from "./support/desks";
import { confirm, dismissToasts } from "./support/licenses";
import { expectLooksRight } from "./support/looks";
import { gitea, joomlaPackage } from "./support/peers";

test("releases are uploaded, pulled and withdrawn, and the feed follows", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  await writeFile(session.path("long.toml"), `[[products]]\ncode = "escrow"\nname = "${LONG.tier}"`);
  await cli.json("catalog", "apply", session.path("long.toml"));
  const zip = await joomlaPackage("1.2.0");
  await writeFile(session.path("crm.zip"), zip);
  await writeFile(session.path("broken.zip"), "not a zip");
  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Releases");
  await app.click("tab", LONG.tier);
  await app.see("escrow.xml");
  await expectLooksRight(app, "releases-empty");
  await app.click("button", "Pull from Gitea…");
  await dialog.see("This product has no repository");
  await expectLooksRight(app, "release-pull");
  await confirm(app, "Pull from Gitea", "Cancel");
  await app.click("tab", "MokoSuiteCRM");
  await app.see("No releases yet");
  const feedUrl = await app.within("group", "feed URL").text();
  const feed = async () => (await fetch(feedUrl)).text();
  expect(feedUrl).toBe(`${server.url}/api/v1/licensing/updates/crm.xml`);

  await app.click("button", "Upload package…");
  await dialog.click("button", "Choose file…");
  await app.chooseFile(session.path("broken.zip"));
  await dialog.click("button", "Upload and release");
  await dialog.see("not a whole zip file");
  await expectLooksRight(app, "release-upload");
  await dialog.click("button", "Choose file…");
  await app.chooseFile(session.path("crm.zip"));
  await dialog.see("crm.zip");
  await confirm(app, "Upload a package", "Upload and release");
  await app.within("table", "Releases").see("1.2.0 Stable");
  expect(await feed()).toContain(createHash("sha256").update(zip).digest("hex"));
  await dismissToasts(app);

  await app.click("button", "Edit 1.2.0");
  await dialog.select("Stability", "Beta");
  await dialog.fill("Joomla versions", "[56");
  await dialog.fill("What is new", "- Quicker search");
  await dialog.click("button", "Save release");
  await dialog.see("fits no Joomla version");
  await expectLooksRight(app, "release-edit");
  await dialog.fill("Joomla versions", "[56]");
  await confirm(app, "Edit version 1.2.0", "Save release");
  await app.within("table", "Releases").see("1.2.0 Beta com_crm · Joomla [56]");
  expect(await feed()).toMatch(/<tag>beta<.*version="\[56]".*<changelogurl>/);
  await dismissToasts(app);

  await app.click("button", "Pull from Gitea…");
  await dialog.fill("Gitea address", `${await gitea()}\n`);
  await dialog.see(/v1\.1\.1 Not taken It has 0 zip files.* v1\.1\.0 Added/);
  await expectLooksRight(app, "release-pulled");
  await confirm(app, "Added 1 release", "Done");
  await app.click("button", "Withdraw 1.2.0");
  await dialog.see("cannot be undone");
  await expectLooksRight(app, "release-withdraw");
  await confirm(app, "Withdraw version 1.2.0?", "Withdraw release");
  await app.within("table", "Releases").see(/1\.2\.0 Withdrawn .* 1\.1\.0 Stable com_crm 5 Mar 2026/);
  expect((await feed()).match(/<version>.*?</g)).toEqual(["<version>1.1.0<"]);
  await dismissToasts(app);
  await expectLooksRight(app, "releases");

  await app.click("button", "Export Joomla plugin…");
  await dialog.fill("Public address", "https://licenses.larkspur.example");
  await expectLooksRight(app, "release-plugin");
  await dialog.click("button", "Save plugin…");
  await app.chooseFile(session.path("plugin.zip"));
  await app.see("Saved the Joomla plugin");
  const plugin = await JSZip.loadAsync(await readFile(session.path("plugin.zip")));
  expect(await plugin.file("vendor.json")?.async("text")).toContain("https://licenses.larkspur.example");
  await dismissToasts(app);

  await goTo(app, "Catalog");
  await app.click("tab", "Products");
  await app.click("button", "Edit product MokoSuiteCRM");
  await dialog.click("checkbox", "Private update feed");
  await dialog.click("button", /^Review/);
  await dialog.see("Changed product MokoSuiteCRM: private feed");
  await dialog.click("button", /^Save/);
  await expect.poll(feed).not.toContain("<version>");
  await dismissToasts(app);

  await server.stop();
  await goTo(app, "Releases");
  await app.see("The server cannot be reached");
  await expectLooksRight(app, "releases-unreachable");
  await server.start();
  await app.within("main").click("button", "Try again");
  await app.see("This feed is private");
});

test("the feed's address is the one that customers use, not the desk's", async ({ session }) => {
  session.env.KEYDESK_PUBLIC_URL = "https://licenses.example/kd/";
  await connectedDesk(session);
  const app = await session.launch();
  await goTo(app, "Releases");
  await app.within("group", "feed URL").see("https://licenses.example/kd/api/v1/licensing/updates/base.xml");
});

test("an installer is released under a version, and Gitea's webhook adds a package", async ({ session }) => {
  const { server } = await connectedDesk(session);
  await writeFile(session.path("setup.exe"), "made up");
  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Releases");
  await app.click("button", "Upload package…");
  await dialog.click("button", "Choose file…");
  await app.chooseFile(session.path("setup.exe"));
  await dialog.fill("Version", "3.0");
  await confirm(app, "Upload a package", "Upload and release");
  await app.within("table", "Releases").see("3.0 Stable setup.exe");
  await app.within("group", "newest version URL").see("/api/v1/licensing/latest/base?dlid=KEY");
  await dismissToasts(app);

  await app.click("button", "Gitea webhook…");
  await dialog.fill("Gitea address", await gitea());
  await expectLooksRight(app, "release-webhook-setup");
  await dialog.click("button", "Turn on");
  await dialog.see("shown only this once");
  const [target, secret] = [await app.within("group", "target URL").text(), await app.within("group", "secret").text()];
  expect(target).toBe(`${server.url}/api/v1/licensing/gitea`);
  await expectLooksRight(app, "release-webhook-secret");
  await confirm(app, "Gitea's webhook", "Done");
  for (const tag_name of ["v1.1.0", "v1.1.1"]) {
    const repository = { full_name: "MokoConsulting/MokoSuiteCRM" };
    const body = JSON.stringify({ action: "published", release: { tag_name, draft: false }, repository });
    const signature = createHmac("sha256", secret).update(body).digest("hex");
    const headers = { "X-Gitea-Event": "release", "X-Gitea-Signature": signature };
    expect((await fetch(target, { method: "POST", headers, body })).status).toBe(200);
  }

  await app.click("button", "Gitea webhook…");
  await expect
    .poll(async () => {
      await dialog.click("button", "Refresh");
      return dialog.text();
    })
    .toMatch(/v1\.1\.1 .* Trying again It has 0 zip files.* v1\.1\.0 .* Added/);
  expect(await dialog.text()).not.toContain(secret);
  await expectLooksRight(app, "release-webhook");
  await confirm(app, "Gitea's webhook", "Done");
  await app.see("MokoSuiteCRM 1.1.0");
});
