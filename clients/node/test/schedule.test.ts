import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../src/time.js";
import { startKeydesk } from "./support/keydesk.js";
import { DOWN, PASS } from "./support/relay.js";
import { activatedSite, site, tick } from "./support/site.js";

const keydesk = await startKeydesk();

beforeEach(() => void vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] }));
afterEach(() => void vi.useRealTimers());

type Site = Awaited<ReturnType<typeof site>>;

/** Lets `count` steps pass, and gives those in which the server was asked. */
async function checksIn({ license, relay, clock }: Site, count: number, step: number) {
  const checks = [];
  for (let at = 1; at <= count; at++) {
    relay.asked.length = 0;
    clock.now += step;
    await tick(license, Math.min(step, MINUTE));
    if (relay.asked.length > 0) checks.push(at);
  }
  return checks;
}

test.each([
  [{ revalidate: "1 minute" }, 25, 5 * SECOND, [12, 24]],
  [{ revalidate: "2 hours" }, 5, HOUR, [2, 4]],
  [{ revalidate: "30 days" }, 61, DAY, [30, 60]],
  [{ heartbeat: "1 minute" }, 13, 5 * SECOND, [6, 12]],
  [{ heartbeat: "10 minutes", revalidate: "30 days" }, 11, MINUTE, [5, 10]],
  [{ heartbeat: "10 minutes", revalidate: "2 minutes" }, 5, MINUTE, [2, 4]],
])("the tier's %o sets the pace", async (tier, count, step, checks) => {
  const made = await activatedSite(keydesk, tier);
  expect(await checksIn(made, count, step)).toEqual(checks);
  expect(made.license.status().state).toBe("valid");
});

test("the pace outlives a restart, and validate asks at once all the same", async () => {
  const made = await activatedSite(keydesk, { revalidate: "30 days" });
  await made.license.close();
  await keydesk.change(made.issued, { status: "suspended" });
  const license = await made.open();
  expect(await checksIn({ ...made, license }, 29, DAY)).toEqual([]);
  expect([license.status().state, (await license.validate()).state]).toEqual(["valid", "suspended"]);
});

test.each([
  ["30 days", [15, 30]],
  ["10 minutes", [10, 20, 30]],
])("with revalidate at %s, a refused key is checked at minutes %j", async (revalidate, checks) => {
  const made = await activatedSite(keydesk, { revalidate });
  await keydesk.change(made.issued, { status: "suspended" });
  await made.license.validate();
  expect(await checksIn(made, 30, MINUTE)).toEqual(checks);
});

test.each([
  [{ revalidate: "5 minutes" }, 17, MINUTE, [1, 3, 7, 12, 17]],
  [{ heartbeat: "1 minute" }, 6, 5 * SECOND, [3, 6]],
])("retries keep up with %o", async (tier, count, step, checks) => {
  const made = await activatedSite(keydesk, tier);
  made.relay.meddle = DOWN;
  await made.license.validate();
  expect(await checksIn(made, count, step)).toEqual(checks);
});

test.each([
  ["1 minute", 7],
  ["30 days", 36],
])("with revalidate at %s, an answer holds for %i days", async (revalidate, days) => {
  const { license, relay, clock } = await activatedSite(keydesk, { revalidate });
  relay.meddle = DOWN;
  clock.now += days * DAY;
  const status = await license.validate();
  expect(status).toMatchObject({ state: "outage", fallsBackAt: new Date(clock.now) });
  expect(status.message).toContain(`keep working for ${days} days`);
  clock.now += SECOND;
  expect(license.status().state).toBe("unreachable");
  expect(license.status().message).toContain(`not answered for ${days} days`);
});

test("a long revalidate does not run past the expiry, with the server or without it", async () => {
  const made = await activatedSite(keydesk, { revalidate: "30 days" });
  const expiry = Math.floor((made.clock.now + 9.5 * DAY) / SECOND) * SECOND;
  await keydesk.change(made.issued, { expires_at: new Date(expiry).toISOString() });
  await made.license.validate();
  made.relay.meddle = DOWN;
  expect(await checksIn(made, 10, DAY)).toEqual([10]);
  expect(made.license.status()).toMatchObject({ state: "outage", fallsBackAt: new Date(expiry + 6 * DAY) });
});

test("grace days are checked daily, however long revalidate is", async () => {
  const made = await activatedSite(keydesk, { revalidate: "30 days", grace_days: 14 });
  await keydesk.change(made.issued, { expires_at: new Date(made.clock.now - DAY).toISOString() });
  expect((await made.license.validate()).state).toBe("grace");
  expect(await checksIn(made, 4, 12 * HOUR)).toEqual([2, 4]);
});

test("a floating seat that was lost is taken again once one is free", async () => {
  const made = await activatedSite(keydesk, { heartbeat: "10 minutes" });
  const { license, issued } = made;
  await keydesk.free(issued, "machine-a");
  const { license: other } = await site(keydesk, { fingerprint: "machine-b" });
  await other.activate(issued.key);
  expect(await license.validate()).toMatchObject({ grantsAccess: false, reason: "machine_limit" });
  await other.remove();
  expect(await checksIn(made, 5, MINUTE)).toEqual([5]);
  expect([license.status().state, await keydesk.seats(issued)]).toEqual(["valid", ["machine-a"]]);
});

test("any other seat that was freed stays free", async () => {
  const { license, issued } = await activatedSite(keydesk);
  await keydesk.free(issued, "machine-a");
  expect([(await license.validate()).reason, await keydesk.seats(issued)]).toEqual(["not_activated", []]);
});

test("with auto_activate, validating a key is enough, while a seat is free", async () => {
  const issued = await keydesk.issue({ auto_activate: true });
  const { license, relay, open } = await site(keydesk);
  expect((await license.validate(issued.key)).state).toBe("valid");
  expect(relay.asked.map(({ path }) => path.split("?")[0])).toEqual(["/api/v1/licensing/validate"]);

  const { license: second } = await site(keydesk, { fingerprint: "machine-b" });
  await expect(second.validate(issued.key)).rejects.toMatchObject({ code: "machine_limit" });
  expect([second.status().state, await keydesk.seats(issued)]).toEqual(["unlicensed", ["machine-a"]]);

  // A product that has its key in a setting passes it at every start.
  relay.meddle = DOWN;
  expect(await (await open()).validate(issued.key)).toMatchObject({ state: "outage", grantsAccess: true });
});

test("without auto_activate, validating a new key takes no seat and replaces nothing", async () => {
  const { license, issued } = await activatedSite(keydesk);
  const other = await keydesk.issue();
  await expect(license.validate(other.key)).rejects.toMatchObject({ code: "not_activated" });
  expect([license.status().tier, await keydesk.seats(other)]).toEqual([issued.tier, []]);
});

test("with auto_activate, no process takes the seat again after a removal", async () => {
  const made = await activatedSite(keydesk, { auto_activate: true, revalidate: "1 minute" });
  const other = await made.open();
  await made.license.remove();
  expect(await checksIn({ ...made, license: other }, 3, DAY)).toEqual([]);
  expect((await made.license.validate()).state).toBe("unlicensed");
  expect(await keydesk.seats(made.issued)).toEqual([]);
});

test("with auto_activate, a check that a removal overtook gives the seat back", async () => {
  const { license, issued, relay, open } = await activatedSite(keydesk, { auto_activate: true });
  const other = await open();
  relay.meddle = async (asked, forward) => {
    relay.meddle = PASS;
    await other.remove();
    return forward(asked);
  };
  expect([(await license.validate()).state, await keydesk.seats(issued)]).toEqual(["unlicensed", []]);
});

const METERED = { auto_activate: true, quotas: { exports: { limit: 10, per: "total" } } };

test("with auto_activate, a process that counts usage before it hears of a removal gives the seat back", async () => {
  const { license, issued, open } = await activatedSite(keydesk, METERED);
  const other = await open();
  await other.validate();
  await license.remove();
  await other.usage("exports");
  await other.close();
  expect(await keydesk.seats(issued)).toEqual([]);
});

test("a process that can no longer read the store leaves the seat to the one that can", async () => {
  const { license, issued, open } = await activatedSite(keydesk, METERED);
  await (await open({ secret: "n".repeat(32) })).activate(issued.key);
  await license.usage("exports");
  await license.close();
  expect([license.status().reason, await keydesk.seats(issued)]).toEqual(["store_unreadable", ["machine-a"]]);
});
