import { createHash } from "node:crypto";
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

  await app.click("button", "Pull from Gitea…");
  await dialog.fill("Gitea address", `${await gitea()}\n`);
  await dialog.see(/v1\.1\.1 Not taken It has 0 zip files.* v1\.1\.0 Added/);
  await expectLooksRight(app, "release-pulled");
  await confirm(app, "Added 1 release", "Done");
  await app.click("button", "Withdraw 1.2.0");
  await dialog.see("cannot be undone");
  await expectLooksRight(app, "release-withdraw");
  await confirm(app, "Withdraw version 1.2.0?", "Withdraw release");
  await app.within("table", "Releases").see(/1\.2\.0 Withdrawn .* 1\.1\.0 Stable 5 Mar 2026/);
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
