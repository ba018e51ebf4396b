import { expect } from "vitest";
import { test } from "./support";
import { deskWith, goTo, issue, LONG } from "./support/desks";
import { show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

test("a mistyped key is matched, and its full seat and missing product are fixed", async ({ session }) => {
  const server = await session.server();
  const cli = await deskWith(session);
  const key = await issue(cli, "crm", LONG.email, "--name", LONG.name);
  await cli.json("activation", "add", key, LONG.domain);
  await cli.withEnv({ KEYDESK_TOKEN: await server.token() }).json("connect", server.url);
  await cli.json("sync");
  const atServer = (product: string) => server.validate({ dlid: key, product, domain: "new.harbor.example" });
  expect((await atServer("crm")).reason).toBe("domain_limit");

  const app = await session.launch();
  await goTo(app, "Diagnose");
  await app.see("Paste the customer's key");
  await expectLooksRight(app, "diagnose-empty");
  await app.fill("License key", `${key.slice(0, 9)}z${key.slice(10)}`);
  await app.see("It differs in 1 character");
  await expectLooksRight(app, "diagnose-near-match");
  await app.click("button", "Check this key");
  const verdict = app.within("region", "Verdict");
  await verdict.see(/last refusal, of new\.harbor\.example.* The key is refused/);
  expect(await app.value("License key")).toBe(key);

  await app.fill("Domain", "not a domain");
  await app.see("The check cannot run yet");
  expect(await (await app.find("textbox", "Domain")).getAttribute("aria-invalid")).toBe("true");

  await app.fill("Domain", "https://www.new.harbor.example/administrator");
  await app.fill("Product", "MokoSuiteHRM");
  await verdict.see("The CRM tier does not include MokoSuiteHRM");
  const seat = app.within("listitem", "Seat failed");
  await seat.see("none is free for new.harbor.example");
  await expectLooksRight(app, "diagnose-refused");

  await verdict.click("button", "Copy for a reply");
  await app.click("textbox", "Machine");
  await app.press("Ctrl+v");
  await expect.poll(() => app.value("Machine")).toMatch(/^The key is refused\. The CRM tier does not include/);
  await app.fill("Machine", "");

  await seat.click("button", `Free the seat of ${LONG.domain}`);
  await app.within("listitem", "Seat passed").see("new.harbor.example holds a seat");
  await expect.poll(async () => (await atServer("crm")).valid).toBe(true);

  await app.click("button", "Upgrade to HRM…");
  await app.within("dialog").see("MokoSuiteHRM");
  await app.within("dialog").click("button", "Cancel");
  expect((await atServer("hrm")).reason).toBe("no_entitlement");
  await app.click("button", "Add MokoSuiteHRM as an add-on");
  await verdict.see("The key works");
  await expect.poll(() => atServer("hrm")).toMatchObject({ valid: true, tier: "crm" });
  await expectLooksRight(app, "diagnose-works");
  await app.fill("Domain", "");
  await verdict.see("Add their domain to check its seat too");

  const { expires_at } = await show(cli, key);
  await server.stop();
  await cli.json("license", "cancel", key);
  const state = app.within("listitem", "State failed");
  await state.see("The license is cancelled");
  await app.see("Until this desk syncs");
  await expectLooksRight(app, "diagnose-unsent");
  const place = async () => (await state.find("button", "Reinstate the license")).getRect();
  const beforeSync = await place();
  await server.start();
  await cli.json("sync");
  await app.notSee("Until this desk syncs");
  expect(await place()).toEqual(beforeSync);
  await state.click("button", "Reinstate the license");
  await app.find("listitem", "State passed");
  expect(await show(cli, key)).toMatchObject({ status: "active", expires_at });
});
