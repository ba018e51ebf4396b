import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, goTo, issue, LONG, SELF_HOSTED } from "./support/desks";
import { confirm, dismissToasts, openLicense, untilWidelyUsed } from "./support/licenses";
import { expectLooksRight } from "./support/looks";
import { listen } from "./support/peers";

test("an admin manages the server's tokens and webhooks", async ({ session }) => {
  const { cli, server, token } = await connectedDesk(session);
  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Settings");
  await app.click("tab", "API tokens");
  await app.click("button", "Create token…");
  await dialog.fill("Name", LONG.tier);
  await dialog.click("radio", "Viewer");
  await dialog.fill("Expires", "31 Dec 2090");
  await expectLooksRight(app, "token-create");
  await dialog.click("button", "Create token");
  await dialog.see("shown only this once");
  const made = await dialog.within("group", "token").text();
  const listing = async () => (await server.request("GET", "/api/v1/releases", { token: made })).status;
  expect(await listing()).toBe(200);
  expect((await server.request("GET", "/api/v1/tokens", { token: made })).status).toBe(403);
  await expectLooksRight(app, "token-shown");
  await confirm(app, "Token created", "Done");
  await app.within("table", "API tokens").see(/Viewer .* Until 31 Dec 2090/);
  await app.click("button", `Revoke ${LONG.tier}`);
  await confirm(app, "Revoke this token?", "Revoke token");
  expect(await listing()).toBe(401);
  await app.within("table", "API tokens").see(/Viewer .* Revoked/);
  await dismissToasts(app);
  await expectLooksRight(app, "tokens");
  await app.click("button", "Revoke Mina Okafor");
  await dialog.click("button", "Revoke token");
  await dialog.see("This is the token in use");
  await confirm(app, "Revoke this token?", "Cancel");

  let status = 503;
  const hook = `${await listen((_, reply) => void reply.writeHead(status).end())}/${LONG.domain}`;
  await app.click("tab", "Webhooks");
  await app.click("button", "Add webhook…");
  await dialog.fill("URL", "not a url\n");
  await dialog.find("alert");
  await dialog.fill("URL", `${hook}\n`);
  await dialog.within("group", "secret").see(/^whsec_/);
  await confirm(app, "Webhook added", "Done");
  await app.within("table", "Webhooks").see(hook);
  await expectLooksRight(app, "webhooks");
  await app.click("button", `New secret ${hook}`);
  await dialog.click("button", "Make a new secret");
  await dialog.within("group", "secret").see(/^whsec_/);
  await confirm(app, "New secret", "Done");
  await issue(cli, "crm", "ada@harbor.example");
  await cli.json("sync");
  await expect.poll(async () => (await server.request("GET", "/api/v1/deliveries", { token })).body).toHaveLength(1);
  await app.click("tab", "Deliveries");
  await app.within("table", "Deliveries").see(/503.* Waiting/);
  await expectLooksRight(app, "deliveries");
  status = 204;
  await app.click("button", /^Send now/);
  await app.within("table", "Deliveries").see("Sent");
  await app.click("tab", "Webhooks");
  await app.click("button", `Remove ${hook}`);
  await confirm(app, "Remove this webhook?", "Remove webhook");
  await app.see("No webhooks");
});

test("support staff see a license's usage, attempts and leak, and carry on without the server", async ({ session }) => {
  const { cli, server, token } = await connectedDesk(session, SELF_HOSTED);
  const dlid = await issue(cli, "metered", "ada@harbor.example", "--name", "Harbor Supplies");
  await issue(cli, "team", "bo@orchard.example");
  await cli.json("sync");
  const use = (meter: string, amount: number) =>
    server.request("POST", "/api/v1/licensing/usage", { body: { dlid, meter, amount } });
  for (const site of ["one", "two", "three"]) await server.validate({ dlid, domain: `${site}.example` });
  await server.validate({ dlid, domain: LONG.domain });
  await use("api_calls", 92);
  await use("bandwidth_mb", 1200);
  expect((await use("api_calls", 9)).status).toBe(429);
  const { id } = await cli.json<{ id: string }>("license", "show", dlid);
  const logged = async () => (await server.request("GET", `/api/v1/licenses/${id}/activity`, { token })).body;
  await expect.poll(logged).toHaveProperty("attempts.length", 7);
  await untilWidelyUsed(cli);

  await cli.withEnv({ KEYDESK_TOKEN: await server.token("support") }).json("connect", server.url);
  const app = await session.launch();
  await goTo(app, "Settings");
  await app.see("Support: may issue");
  expect(await app.count("tab")).toBe(0);
  await goTo(app, "Releases");
  await app.see("No products yet");
  await goTo(app, "Licenses");
  await app.find("button", "Export");
  expect(await app.denial("button", "Import")).toBe("Only an admin may do this.");
  await app.click("button", "Widely used");
  await app.see("Licenses 1");
  const page = await openLicense(app, "ada@harbor.example");
  await page.see("It was used from 4 sites");
  await page.click("tab", "Activity");
  await page.see("api_calls 90% reached 92 of 100 this month");
  await page
    .within("table", "Recent attempts")
    .see(/Quota used up Usage report.* Passed Key check three\.example 127\./);
  await expectLooksRight(app, "activity");

  await server.stop();
  await page.click("button", "Refresh");
  await page.see("The server cannot be reached");
  await page.click("button", "Replace key");
  await app.within("dialog").click("button", /^Replace key/);
  await app.find("dialog", "Key replaced");
  expect(await cli.json("license", "show", id)).not.toMatchObject({ key: dlid });
});

test("an admin is told that the server has no backup, and then sees its age", async ({ session }) => {
  const { server } = await connectedDesk(session);
  const app = await session.launch();
  await goTo(app, "Overview");
  await app.click("link", /^Warnings about the server/);
  await app.see("The server has never been backed up");
  await expectLooksRight(app, "health-warning");

  await server.stop();
  session.env.KEYDESK_BACKUP_TO = session.path("backups");
  await server.start();
  await expect
    .poll(async () => {
      await app.click("button", "Refresh");
      return app.text();
    })
    .toMatch(
      /Nothing needs attention\. Last backup \d.* Every 6 hours to .*backups, not encrypted, keeping 28 backups/,
    );
  await expectLooksRight(app, "health");
});
