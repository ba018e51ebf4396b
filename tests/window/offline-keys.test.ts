import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect } from "vitest";
import { test, type App } from "./support";
import { goTo, LONG } from "./support/desks";
import { expectLooksRight } from "./support/looks";
import { issueTeam, selfHostedVendor, verifyOffline } from "./support/offline";

const LONG_DEPLOYMENT = `pumping-station-${"0123456789".repeat(12)}`;

async function chooseLicense(app: App, search: string, customer: string): Promise<void> {
  await app.click("button", "Sign a key…");
  await app.find("dialog", "Choose a license");
  await app.type(search);
  await expect.poll(() => app.count("option")).toBe(1);
  await app.find("option", new RegExp(customer));
  await app.press("Enter");
}

test("a request file becomes a key for one deployment, as a file and as a QR code", async ({ session }) => {
  const { cli, key } = await selfHostedVendor(session);
  const harbor = await issueTeam(cli, "Harbor Works", "it@harbor.example");
  const chandlers = await issueTeam(cli, LONG.name, LONG.email);
  const soon = new Date(Date.now() + 30 * 86_400_000).toISOString().slice(0, 10);
  await cli.json("addon", "add", chandlers, "white_label=true", "--expires", soon);
  await cli.json("license", "suspend", await issueTeam(cli, "Quarry Labs", "it@quarry.example"));
  const request = { format: "keydesk-request-v1", license_key: harbor, deployment_id: "plant-7", version: "2.4.1" };
  await writeFile(session.path("request.json"), JSON.stringify(request));
  await writeFile(session.path("damaged.json"), JSON.stringify({ ...request, checksum: "0000000000000000" }));

  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Offline keys");
  await app.see("Nothing waits to be signed");
  await expectLooksRight(app, "queue-empty");

  await app.click("button", "Open request file…");
  await app.chooseFile(session.path("damaged.json"));
  await app.within("region", "Notifications").see(/damaged|checksum/);
  await app.click("button", "Dismiss");

  await app.click("button", "Open request file…");
  await app.chooseFile(session.path("request.json"));
  await dialog.see("request.json asks for a key for plant-7, which runs version 2.4.1");
  await dialog.within("region", "What it will grant").see(/Tier team Works on plant-7 .* sso .* users: 50/);
  await expectLooksRight(app, "sign-request");
  await dialog.click("button", "Sign");
  await dialog.find("group", "offline key");
  await expectLooksRight(app, "signed");

  await dialog.click("tab", "QR code");
  await dialog.find("img", "QR code of the offline key");
  await expectLooksRight(app, "signed-qr");
  await app.screenshot(session.path("window.png"));
  await dialog.click("button", "Save QR code…");
  await app.chooseFile(session.path("harbor.svg"));
  await app.see("Saved harbor.svg");
  const file = session.path("harbor.lic");
  await dialog.click("button", "Save .lic file…");
  await app.chooseFile(file);
  await app.see("Saved harbor.lic");

  const token = (await readFile(file, "utf8")).trim();
  expect(await session.exec("zbarimg", "--quiet", "--raw", "--nodbus", session.path("window.png"))).toBe(token);
  expect(await readFile(session.path("harbor.svg"), "utf8")).toContain("<svg");
  expect((await verifyOffline(cli, file, key, "--deployment", "plant-7")).state).toBe("valid");
  expect((await verifyOffline(cli, file, key, "--deployment", "plant-8")).state).toBe("wrong_deployment");
  await dialog.click("button", "Done");

  await chooseLicense(app, "quarry", "Quarry Labs");
  await dialog.see(/No key can be signed for this license .*suspended/);
  await expectLooksRight(app, "sign-refused");
  await app.press("Escape");

  await app.click("button", "Sign a key…");
  await expect.poll(() => app.count("option")).toBe(3);
  await expectLooksRight(app, "choose-license");
  await app.press("Escape");
  await chooseLicense(app, "sailmakers", "Sailmakers");
  await dialog.see("so this key stops working by then");
  await dialog.fill("Deployment ids", LONG_DEPLOYMENT);
  await dialog.see(`Works on ${LONG_DEPLOYMENT}`);
  await expectLooksRight(app, "sign-long");
  await dialog.click("radio", "Leave it out");
  await dialog.see("so it is left out of this key");
  await dialog.select("Encoding", "Base64, padded");
  await dialog.click("button", "Sign");
  await dialog.within("group", "offline key").see(/==$/);
  await writeFile(session.path("chandlers.lic"), await dialog.within("group", "offline key").text());
  const padded = await verifyOffline(cli, session.path("chandlers.lic"), key, "--deployment", LONG_DEPLOYMENT);
  expect(padded.state).toBe("valid");
  expect(padded.claims?.features).not.toHaveProperty("white_label");
  await expectLooksRight(app, "signed-long");
  await dialog.click("button", "Done");

  await goTo(app, "Licenses");
  await app.click("checkbox", "Select all that match");
  await app.click("button", "More for the selection");
  await app.click("menuitem", /^Sign offline keys/);
  await dialog.see(/1 key cannot be signed.*Quarry Labs Skipped.*Harbor Works team plant-7/);
  await dialog.find("button", "Sign 2 keys…");
  await expectLooksRight(app, "batch-selection");
});

test("keys are inspected, found again, revoked and put on a list", async ({ session }) => {
  const { cli, key } = await selfHostedVendor(session);
  const harbor = await issueTeam(cli, "Harbor Works", "it@harbor.example");
  const chandlers = await issueTeam(cli, LONG.name, LONG.email);
  const [good, stale] = [session.path("good.lic"), session.path("stale.lic")];
  for (let site = 1; site <= 25; site++) await cli.json("offline", "issue", harbor, "--deployment", `depot-${site}`);
  await cli.json("offline", "issue", harbor, "--deployment", "plant-7", "--out", good);
  await cli.json("offline", "issue", chandlers, "--deployment", LONG_DEPLOYMENT, "--out", stale);
  await cli.json("license", "change-tier", chandlers, "enterprise");
  const token = (await readFile(good, "utf8")).trim();

  const app = await session.launch();
  const [dialog, report] = [app.within("dialog"), app.within("region", "Inspection")];
  await goTo(app, "Offline keys");
  await app.click("tab", "Inspect");
  await app.see("See what a customer’s key says");
  await expectLooksRight(app, "inspect-empty");
  await app.fill("Offline key", token.replace(/.{72}/g, "$&\n> "));
  await report.see(new RegExp(`^Valid .*Works on plant-7 .*${key.kid} Active .*Current .*Harbor Works, Team`));
  await expectLooksRight(app, "inspect-good");

  await app.click("button", "Open file…");
  await app.chooseFile(stale);
  await report.see("Stale Changed since it was signed: tier");
  await expectLooksRight(app, "inspect-stale");

  const [payload = "", signature] = token.split(".");
  const raised = Buffer.from(payload, "base64url").toString().replace('"users":50', '"users":99');
  await app.fill("Offline key", `${Buffer.from(raised).toString("base64url")}.${signature}`);
  await report.see(/^Invalid .*What it claims, unverified .*users: 99/);
  expect(await report.count("link")).toBe(0);
  await expectLooksRight(app, "inspect-altered");
  await app.fill("Offline key", token.slice(0, 40));
  await app.gone("region", "Inspection");
  await expect.poll(async () => (await app.find("textbox", "Offline key")).getAttribute("aria-invalid")).toBe("true");

  await app.click("tab", "All keys");
  await app.see("1–25 of 27");
  await expectLooksRight(app, "all-keys");
  await app.click("button", "Next page");
  await expect.poll(() => app.count("link", "Harbor Works")).toBe(2);
  await app.select("Standing", "Stale");
  await app.gone("link", "Harbor Works");
  await app.select("Standing", "Any standing");
  await app.fill("Search offline keys", "harbor plant-7");
  await expect.poll(() => app.count("link", "Harbor Works")).toBe(1);
  await app.click("button", /^Actions for/);
  await app.click("menuitem", "View");
  await dialog.within("group", "offline key").see(token);
  await expectLooksRight(app, "view-key");
  await dialog.click("button", "Done");
  await app.click("button", /^Actions for/);
  await app.click("menuitem", "Revoke…");
  await dialog.fill("Type revoke to confirm", "revoke");
  await expectLooksRight(app, "revoke");
  await dialog.click("button", "Revoke key");
  await app.within("table", "Offline keys").see("Revoked");

  await app.click("tab", "Revocation lists");
  await app.see("No list has been signed");
  await app.within("table", "Revoked keys").see("plant-7");
  await app.click("button", "Sign a list…");
  await dialog.see("It stops 1 offline key");
  await expectLooksRight(app, "sign-list");
  await dialog.click("button", "Sign and save…");
  const list = session.path("list.rev");
  await app.chooseFile(list);
  await app.see(/The latest list is number 1 .*naming 1 offline key/);
  await expectLooksRight(app, "revocations");
  const state = async (file: string, deployment: string) =>
    (await verifyOffline(cli, file, key, "--deployment", deployment, "--revocations", list)).state;
  expect(await state(good, "plant-7")).toBe("revoked");
  expect(await state(stale, LONG_DEPLOYMENT)).toBe("valid");

  await app.click("tab", "Signing queue");
  await app.click("link", LONG.name);
  await app.click("tab", "Offline keys");
  await app.within("list", "Offline keys").see("Changed since it was signed");
  await app.click("button", "Sign again…");
  await dialog.see(`Tier enterprise Works on ${LONG_DEPLOYMENT}`);
  await dialog.click("button", "Sign");
  await dialog.click("button", "Done");
  await app.within("list", "Offline keys").see(/Current .*Replaced/);
  await expectLooksRight(app, "license-keys");
});

test("a tier change at a support desk waits in the admin's queue until it is signed", async ({ session }) => {
  const server = await session.server();
  const { cli, key } = await selfHostedVendor(session);
  const licenses = [
    await issueTeam(cli, "Harbor Works", "it@harbor.example"),
    await issueTeam(cli, LONG.name, LONG.email),
  ];
  for (const license of licenses) await cli.json("offline", "issue", license, "--deployment", "plant-7");
  await cli.withEnv({ KEYDESK_TOKEN: await server.token("admin") }).json("connect", server.url);
  await cli.json("sync");
  const support = session.cli(session.path("support"));
  await support.withEnv({ KEYDESK_TOKEN: await server.token("support") }).json("connect", server.url);
  await support.json("sync");
  for (const license of licenses) await support.json("license", "change-tier", license, "enterprise");

  const app = await session.launch({ home: session.path("support") });
  const dialog = app.within("dialog");
  await goTo(app, "Offline keys");
  await app.see("These wait for an admin");
  expect(await app.count("button", /^Sign/)).toBe(1);
  expect(await app.denial("button", "Sign a key…")).toBe("Only an admin may do this.");
  await expectLooksRight(app, "queue-support");
  await goTo(app, "Signing keys");
  await app.see("The signing key is on another desk");
  await app.click("button", "Add a key");
  await app.within("menuitem", /^Create a key/).see("Only an admin may do this.");
  await app.press("Escape");
  await app.gone("menu");
  await expectLooksRight(app, "keys-support");
  await support.json("sync");

  await app.restart({ home: session.home });
  await goTo(app, "Offline keys");
  await app.within("row", /Harbor Works/).see("Changed since it was signed: tier");
  await expectLooksRight(app, "queue");
  await app.click("button", "Sign all…");
  await dialog.see("Harbor Works enterprise plant-7");
  await expectLooksRight(app, "batch");
  const folder = session.path("outgoing");
  await mkdir(folder);
  await dialog.click("button", "Sign 2 keys…");
  await app.chooseFile(folder);
  await app.find("dialog", "Signed 2 offline keys");
  await expectLooksRight(app, "batch-done");
  await dialog.click("button", "Done");
  await app.see("Nothing waits to be signed");

  const files = await readdir(folder);
  expect(files).toHaveLength(2);
  for (const file of files) {
    const verdict = await verifyOffline(cli, join(folder, file), key, "--deployment", "plant-7");
    expect(verdict).toMatchObject({ state: "valid", claims: { tier: "enterprise" } });
  }
  const supportQueue = () => support.json("sync").then(() => support.json("offline", "stale"));
  await expect.poll(async () => JSON.stringify(await supportQueue())).not.toContain("Harbor Works");

  await server.stop();
  await cli.json("license", "renew", licenses[0] ?? "");
  await app.click("button", "Sign for Harbor Works");
  await dialog.see("The server has not confirmed the latest changes");
  expect(await (await dialog.find("button", "Sign")).isEnabled()).toBe(false);
  await expectLooksRight(app, "sign-unconfirmed");
  await dialog.click("checkbox", "Sign anyway");
  await dialog.click("button", "Sign");
  await app.find("dialog", "Offline key signed");
});
