import { writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { test } from "./support";
import { signIn } from "./support/customer";
import { goTo, LONG } from "./support/desks";
import { confirm, dismissToasts } from "./support/licenses";
import { expectLooksRight } from "./support/looks";
import { issueTeam, selfHostedVendor, verifyOffline } from "./support/offline";

function requestFile(license_key: string, deployment_id: string): string {
  return JSON.stringify({ format: "keydesk-request-v1", license_key, deployment_id });
}

test("an air-gapped machine's request goes from the customer's page to the admin, and back as a key", async ({
  session,
}) => {
  const server = await session.server();
  const { cli, key } = await selfHostedVendor(session);
  const harbor = await issueTeam(cli, "Harbor Works", "it@harbor.example");
  const chandlers = await issueTeam(cli, LONG.name, LONG.email);
  await cli.withEnv({ KEYDESK_TOKEN: await server.token("admin") }).json("connect", server.url);
  await cli.json("sync");
  expect((await fetch(`${server.url}/license`)).status).toBe(404);

  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Settings");
  await app.click("tab", "Customer’s page");
  await app.find("switch");
  await expectLooksRight(app, "customer-page-off");
  await app.click("switch", "Offer the page to customers");
  await app.within("group", "address").see(`${server.url}/license`);
  await dismissToasts(app);
  await expectLooksRight(app, "customer-page-on");

  const [customer, other] = [await signIn(server, harbor), await signIn(server, chandlers)];
  expect(await customer.upload(requestFile(harbor, "plant-7"))).toContain("Waiting to be signed");
  expect(await other.upload(requestFile(chandlers, LONG.domain))).toContain("Waiting to be signed");

  await goTo(app, "Overview");
  await app.within("region", "Needs attention").click("link", /^Offline keys to sign\s*2/);
  await app.within("row", /Harbor Works/).see("Team · plant-7 The customer sent a request.");
  await expectLooksRight(app, "queue-requests");
  await app.click("button", "Sign the request of Harbor Works for plant-7");
  await dialog.within("region", "What it will grant").see("Tier team Works on plant-7");
  await dialog.click("button", "Sign");
  await dialog.find("group", "offline key");
  await expectLooksRight(app, "request-signed");
  await confirm(app, "Offline key signed", "Done");
  await app.click("button", /^Decline the request of Worshipful/);
  await app.see("Nothing waits to be signed");

  await expect.poll(() => other.open()).not.toContain("Waiting to be signed");
  expect(await other.open()).not.toContain("Download the offline key");
  const file = session.path("offline-key.lic");
  await writeFile(file, await customer.downloadOfflineKey("plant-7"));
  const verdict = await verifyOffline(cli, file, key, "--deployment", "plant-7");
  expect(verdict).toMatchObject({ state: "valid", claims: { tier: "team" } });
  expect((await verifyOffline(cli, file, key, "--deployment", "plant-8")).state).toBe("wrong_deployment");
});
