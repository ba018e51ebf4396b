import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { DAY, HOUR, MINUTE } from "../src/time.js";
import { startKeydesk } from "./support/keydesk.js";
import { DOWN, PASS } from "./support/relay.js";
import { activatedSite, tick } from "./support/site.js";

const keydesk = await startKeydesk();

beforeEach(() => void vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] }));
afterEach(() => void vi.useRealTimers());

test("paid features work on day 6, fall back on day 8 and return with the server", async () => {
  const { license, relay, clock, open } = await activatedSite(keydesk);
  const start = clock.now;
  relay.meddle = DOWN;

  clock.now = start + 6 * DAY;
  const status = await license.validate();
  expect(status).toMatchObject({ state: "outage", checkedAt: new Date(start), fallsBackAt: new Date(start + 7 * DAY) });
  expect(status.failure).toContain("could not be reached");
  expect((await open()).has("audit_log")).toBe(true);

  clock.now = start + 7 * DAY;
  expect(license.has("audit_log")).toBe(true);

  clock.now = start + 8 * DAY;
  expect([license.has("audit_log"), license.has("projects"), license.limit("users")]).toEqual([false, true, 3]);
  expect((await open()).status()).toMatchObject({ state: "unreachable", tier: "community" });

  relay.meddle = PASS;
  expect(await license.validate()).toMatchObject({ state: "valid", failure: null, checkedAt: new Date(clock.now) });
  expect(license.has("audit_log")).toBe(true);
});

test("setting the clock back brings nothing back, even after a restart, until the server answers", async () => {
  const { license, relay, clock, open } = await activatedSite(keydesk);
  relay.meddle = DOWN;
  clock.now += 8 * DAY;
  await license.close();

  clock.now -= 7 * DAY;
  const restarted = await open();
  expect(await restarted.validate()).toMatchObject({ state: "clock_error", grantsAccess: false });
  relay.meddle = PASS;
  expect((await restarted.validate()).state).toBe("valid");
});

test("small steps back are tolerated, and gain no time", async () => {
  const { license, clock } = await activatedSite(keydesk);
  clock.now += 7 * DAY - 6 * MINUTE;
  const states = [0, -4, 4, -4, 4].map((minutes) => {
    clock.now += minutes * MINUTE;
    return license.status().state;
  });
  expect(states).toEqual(["valid", "valid", "valid", "valid", "unreachable"]);
});

test("an expiry is checked when it passes; it does not cut an outage short, since it may have been renewed", async () => {
  const { license, issued, relay, clock } = await activatedSite(keydesk);
  await keydesk.change(issued, { expires_at: new Date(clock.now + HOUR).toISOString() });
  await license.validate();
  relay.meddle = DOWN;
  clock.now += 2 * HOUR;
  await tick(license);
  expect(license.status()).toMatchObject({ state: "outage", grantsAccess: true });
});

test("the background check comes after 24 hours, and after 15 minutes once refused", async () => {
  const { license, issued, clock } = await activatedSite(keydesk);
  const after = async (time: number) => {
    clock.now += time;
    await tick(license);
    return license.status().state;
  };
  await keydesk.change(issued, { status: "suspended" });
  expect([await after(DAY - 1), await after(1)]).toEqual(["valid", "suspended"]);
  await keydesk.change(issued, { status: "active" });
  expect([await after(15 * MINUTE - 1), await after(1)]).toEqual(["suspended", "valid"]);
});

test("retries start after a minute and slow to one an hour", async () => {
  const { license, relay, clock } = await activatedSite(keydesk);
  relay.meddle = DOWN;
  await license.validate();
  const retries = [];
  for (let minute = 1; minute <= 200; minute++) {
    relay.asked.length = 0;
    clock.now += MINUTE;
    await tick(license);
    if (relay.asked.length > 0) retries.push(minute);
  }
  expect(retries).toEqual([1, 3, 7, 15, 31, 63, 123, 183]);
});

test("a start does not wait for the server, and checks if that is due", async () => {
  const { license, issued, relay, clock, open } = await activatedSite(keydesk);
  await license.close();
  expect(vi.getTimerCount()).toBe(0);
  await keydesk.change(issued, { status: "revoked" });
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  relay.meddle = (asked, forward) => held.then(() => forward(asked));

  clock.now += 2 * DAY;
  const restarted = await open();
  expect(restarted.has("audit_log")).toBe(true);
  release();
  await restarted.close();
  expect(restarted.status().state).toBe("revoked");
});

test("processes that share a store follow each other", async () => {
  const { license, issued, open } = await activatedSite(keydesk);
  const other = await open();
  await license.remove();
  await tick(other);
  expect(other.status().state).toBe("unlicensed");
  await license.activate(issued.key);
  await tick(other);
  expect(other.status().state).toBe("valid");
});

test("a slow check does not bring back a key that another process removed", async () => {
  const { license, relay, open } = await activatedSite(keydesk);
  const other = await open();
  relay.meddle = async (asked, forward) => {
    relay.meddle = PASS;
    const reply = await forward(asked);
    await other.remove();
    return reply;
  };
  expect((await license.validate()).state).toBe("unlicensed");
});
