import { cp, rm } from "node:fs/promises";
import { expect } from "vitest";
import { test } from "./support";
import { deskWith, goTo, issue, LONG, SUITE } from "./support/desks";
import { expectLooksRight } from "./support/looks";

test("two desks' conflicts are settled by keeping mine and by keeping theirs", async ({ session }) => {
  const server = await session.server();
  const theirs = await deskWith(session, SUITE, session.path("colleague"));
  const harbor = await issue(theirs, "crm", LONG.email, "--name", LONG.name);
  const orchard = await issue(theirs, "crm", "bo@orchard.example", "--name", "Orchard Books");
  await theirs.withEnv({ KEYDESK_TOKEN: await server.token("admin", "Tomas Berg") }).json("connect", server.url);
  await theirs.json("sync");
  const mine = session.cli();
  await mine.withEnv({ KEYDESK_TOKEN: await server.token("support", "Mina Okafor") }).json("connect", server.url);
  await mine.json("sync");

  await server.stop();
  await mine.json("license", "change-tier", harbor, "pos");
  await mine.json("license", "change-tier", orchard, "hrm");
  await theirs.json("license", "change-tier", harbor, "erp");
  await theirs.json("license", "change-tier", orchard, "shop");
  const app = await session.launch();
  await goTo(app, "Sync");
  await app.see("Working offline");
  await expect.poll(() => app.within("list", "Pending changes").count("img", "Pending")).toBe(2);
  await expectLooksRight(app, "sync-offline");

  // The window retries by itself, so it is closed while the colleague gets there first.
  await app.stop();
  await server.start();
  await theirs.json("sync");
  await app.start();
  await app.click("link", "Changes to review 2");
  const first = app.within("article", /POS/);
  await first.within("group", "Mine").see(/pos/i);
  await first.within("group", /Theirs/).see(/erp/i);
  await expectLooksRight(app, "sync-review");

  await first.click("button", "Keep mine");
  await app.gone("article", /POS/);
  await app.within("article", /HRM/).click("button", "Keep theirs");
  await app.see("Nothing to review");
  await app.see("Everything is synced");
  await expect.poll(async () => (await server.validate({ dlid: harbor })).tier).toBe("pos");
  expect((await server.validate({ dlid: orchard })).tier).toBe("shop");
  expect(await mine.json("license", "show", orchard)).toMatchObject({ tier: "shop" });
});

test("after a server is restored, a new token resumes syncing and the lost changes are re-applied", async ({
  session,
}) => {
  const server = await session.server();
  const cli = await deskWith(session);
  const key = await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies");
  const oldToken = await server.token("admin", "Tomas Berg");
  await cli.withEnv({ KEYDESK_TOKEN: oldToken }).json("connect", server.url);
  await cli.json("sync");
  await server.stop();
  await cp(server.data, session.path("server-backup"), { recursive: true });

  // Both this token and these changes come after the server's backup.
  await server.start();
  await cli.withEnv({ KEYDESK_TOKEN: await server.token("admin", "Mina Okafor") }).json("connect", server.url);
  await cli.json("license", "change-tier", key, "pos");
  await cli.json("license", "suspend", key, "--reason", "Chargeback");
  await cli.json("sync");
  await server.stop();
  await rm(server.data, { recursive: true });
  await cp(session.path("server-backup"), server.data, { recursive: true });
  await server.start();
  expect(await server.validate({ dlid: key })).toMatchObject({ valid: true, tier: "crm" });

  const app = await session.launch();
  await goTo(app, "Sync");
  await app.see("Syncing is paused");
  await expectLooksRight(app, "sync-paused");
  await app.click("button", "Enter a new token…");
  expect(await app.value("Server address")).toBe(server.url);
  await app.fill("Token", `${oldToken}\n`);
  await app.see("The server was restored from an older backup");
  await expectLooksRight(app, "sync-lost");
  await app.click("button", "Re-apply all");
  await app.see("Re-applied 2 changes");
  await expect.poll(() => server.validate({ dlid: key })).toMatchObject({ reason: "suspended", tier: "pos" });
  await app.click("button", "Sync now");
  await app.see("There was nothing new");
  await goTo(app, "History");
  await app.within("list", "Changes").see(/Suspended .*Mina Okafor .*Re-applied by Tomas Berg/);
  await expectLooksRight(app, "history-reapplied");
});
