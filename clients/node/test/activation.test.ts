import { inspect } from "node:util";
import { expect, test } from "vitest";
import { DAY } from "../src/time.js";
import { startKeydesk } from "./support/keydesk.js";
import { DOWN, PASS } from "./support/relay.js";
import { activatedSite, site } from "./support/site.js";

const keydesk = await startKeydesk();

test("without a key the fallback answers, and the server is not asked", async () => {
  const { license, relay } = await site(keydesk);
  expect(await license.validate()).toMatchObject({ state: "unlicensed", grantsAccess: false, tier: "community" });
  expect(["projects", "audit_log", "constructor"].map((name) => license.has(name))).toEqual([true, false, false]);
  expect([license.withinLimit("users", 3), license.withinLimit("users", 4)]).toEqual([true, false]);
  expect(relay.asked).toEqual([]);
});

test("activation takes a seat and lays the license over the fallback", async () => {
  const { license, issued, clock } = await activatedSite(keydesk);
  expect(license.status()).toEqual({
    state: "valid",
    grantsAccess: true,
    reason: null,
    message: "The license is valid.",
    source: "online",
    maskedKey: `${issued.key.slice(0, 4)}••••••••${issued.key.slice(-4)}`,
    tier: issued.tier,
    tierName: "Business",
    expiresAt: new Date(issued.expires_at),
    machineId: "machine-a",
    checkedAt: new Date(clock.now),
    failure: null,
    fallsBackAt: null,
  });
  expect(await keydesk.seats(issued)).toEqual(["machine-a"]);
  expect([license.has("audit_log"), license.has("projects")]).toEqual([true, true]);
  expect(["users", "boards", "files", "typo"].map((name) => license.limit(name))).toEqual([50, -1, 10, undefined]);
  expect([license.withinLimit("users", 50), license.withinLimit("users", 51)]).toEqual([true, false]);
  expect([license.withinLimit("boards", 1e9), license.withinLimit("typo", 0)]).toEqual([true, false]);
});

test("a second machine is refused until the first removes its key", async () => {
  const { license: first, issued, open } = await activatedSite(keydesk);
  const { license: second } = await site(keydesk, { fingerprint: "machine-b" });
  await expect(second.activate(issued.key)).rejects.toMatchObject({ code: "machine_limit" });
  expect(second.status().state).toBe("unlicensed");

  expect((await first.remove()).state).toBe("unlicensed");
  expect((await open()).status().state).toBe("unlicensed");
  expect((await second.activate(issued.key)).state).toBe("valid");
});

test("a tier that counts domains gets the domain", async () => {
  const issued = await keydesk.issue({ binding: "domain" });
  const { license } = await site(keydesk, { domain: "boards.example.com" });
  await license.activate(issued.key);
  expect(await keydesk.seats(issued)).toEqual(["boards.example.com"]);
});

test("a refused key takes no seat, and the one in use stays", async () => {
  const { license } = await activatedSite(keydesk);
  const other = await keydesk.issue({ repos: ["acme/other"] });
  await expect(license.activate(other.key)).rejects.toMatchObject({ code: "no_entitlement" });
  await expect(license.activate("no such key")).rejects.toMatchObject({ code: "invalid_dlid" });
  expect(await keydesk.seats(other)).toEqual([]);
  expect(license.has("audit_log")).toBe(true);
});

test("a new key frees the former one's seat, but another spelling of the same key does not", async () => {
  const { license, issued } = await activatedSite(keydesk);
  await license.activate(` "${issued.key.toUpperCase()}"\n`);
  expect(await keydesk.seats(issued)).toEqual(["machine-a"]);
  await license.activate((await keydesk.issue()).key);
  expect(await keydesk.seats(issued)).toEqual([]);
});

test("in an outage a key is removed only by force", async () => {
  const { license, relay } = await activatedSite(keydesk);
  relay.meddle = DOWN;
  await expect(license.remove()).rejects.toMatchObject({ code: "unreachable" });
  expect(license.status().state).toBe("valid");
  expect((await license.remove({ force: true })).state).toBe("unlicensed");
});

test.each([
  ["revoked", { status: "revoked" }],
  ["suspended", { status: "suspended" }],
  ["cancelled", { status: "cancelled" }],
  ["expired", { expires_at: "2020-01-01" }],
])("a signed %s takes effect at once, and an outage does not undo it", async (state, change) => {
  const { license, issued, relay, open } = await activatedSite(keydesk);
  await keydesk.change(issued, change);
  expect(await license.validate()).toMatchObject({ state, reason: state, grantsAccess: false, tier: "community" });
  expect([license.has("audit_log"), license.has("projects"), license.limit("users")]).toEqual([false, true, 3]);

  relay.meddle = DOWN;
  expect(await (await open()).validate()).toMatchObject({ state, fallsBackAt: null });
  relay.meddle = PASS;
  expect((await license.remove()).state).toBe("unlicensed");
});

test("a refusal met while entering the same key again counts too", async () => {
  const { license, issued } = await activatedSite(keydesk);
  await keydesk.change(issued, { status: "revoked" });
  await expect(license.activate(issued.key)).rejects.toMatchObject({ code: "revoked" });
  expect(license.status().state).toBe("revoked");
});

test("grace days keep paid features", async () => {
  const { license, issued, clock } = await activatedSite(keydesk, { grace_days: 14 });
  await keydesk.change(issued, { expires_at: new Date(clock.now - 2 * DAY).toISOString() });
  expect(await license.validate()).toMatchObject({ state: "grace", grantsAccess: true });
});

test("usage is counted up to the quota, and a spent quota locks no feature", async () => {
  const { license } = await activatedSite(keydesk, { quotas: { exports: { limit: 10, per: "total" } } });
  expect(await license.usage("exports", 8)).toEqual({ used: 8, remaining: 2, limit: 10, per: "total", warning: 80 });
  await expect(license.usage("exports", 3)).rejects.toMatchObject({ code: "usage_limit" });
  await expect(license.usage("exports", 1.5)).rejects.toThrow(RangeError);
  await expect(license.usage("typo")).rejects.toThrow(/typo/);
  expect(await license.usage("exports", 2)).toMatchObject({ remaining: 0 });
  expect(await license.validate()).toMatchObject({ state: "valid", reason: null });
  expect(license.has("audit_log")).toBe(true);
});

test("a total meter falls, but not below 0, and no other meter does", async () => {
  const quotas = { storage: { limit: 10, per: "total" }, exports: { limit: 10, per: "month" } };
  const { license } = await activatedSite(keydesk, { quotas });
  await license.usage("storage", 10);
  expect(await license.usage("storage", -4)).toMatchObject({ used: 6, remaining: 4 });
  expect(await license.usage("storage", -7)).toMatchObject({ used: 0, remaining: 10 });
  await license.usage("exports", 2);
  await expect(license.usage("exports", -1)).rejects.toMatchObject({ code: "invalid_input" });
  expect(await license.usage("exports", 0)).toMatchObject({ used: 2 });
  expect(license.status().state).toBe("valid");
});

test("a refusal met while counting usage takes effect at once", async () => {
  const { license, issued } = await activatedSite(keydesk, { quotas: { exports: { limit: 10, per: "total" } } });
  await keydesk.change(issued, { status: "suspended" });
  await expect(license.usage("exports")).rejects.toMatchObject({ code: "suspended" });
  expect(license.status().state).toBe("suspended");
});

test("the key is in no URL, error, status, dump or stored text", async () => {
  const { license, issued, relay, errors, store } = await activatedSite(keydesk);
  relay.meddle = DOWN;
  const status = await license.validate();
  expect(errors).toHaveLength(1);
  const stored = Buffer.from(store.value ?? "", "base64").toString("latin1");
  const seen = [relay.asked.map(({ path }) => path), errors, status, license, stored];
  expect(inspect(seen, { depth: null, showHidden: true })).not.toContain(issued.key);
});
