import { expect, test } from "vitest";
import { DAY, MINUTE, SECOND } from "../src/time.js";
import { Signer } from "./support/signer.js";
import { installation } from "./support/site.js";

const ISSUED = Date.UTC(2026, 0, 1);
const EXPIRY = ISSUED + 365 * DAY;
const vendor = new Signer();
const { publicKey } = vendor;

const token = (claims: object = {}, signer = vendor) =>
  signer.sign({
    iss: "acme",
    sub: "org-1",
    iat: ISSUED / SECOND,
    exp: EXPIRY / SECOND,
    tier: "team",
    features: { audit_log: true },
    limits: { users: 50 },
    products: ["board"],
    deployment_ids: ["machine-a"],
    license_id: "license-1",
    ...claims,
  });

const listing = (sequence: number, ...licenses: string[]) => {
  const list = { iss: "acme", sequence, issued_at: ISSUED / SECOND, licenses, tokens: [] };
  return { offline: { publicKey, revocations: vendor.sign(list, "keydesk-revocations-v1\n") } };
};

async function airGapped() {
  const made = installation({ offline: { publicKey }, product: "board" }, ISSUED);
  const license = await made.open();
  await license.activateOffline(Buffer.from(`\uFEFF${token()}\r\n`, "utf16le"));
  return { ...made, license };
}

test("a key survives a restart, and goes through grace to the fallback as time passes", async () => {
  const { clock, open } = await airGapped();
  const license = await open();
  expect(license.status()).toMatchObject({
    state: "valid",
    source: "offline",
    tier: "team",
    expiresAt: new Date(EXPIRY),
  });
  clock.now = EXPIRY + 14 * DAY;
  expect([license.status().state, license.has("audit_log"), license.limit("users")]).toEqual(["grace", true, 50]);
  clock.now += SECOND;
  expect([license.status().state, license.has("audit_log"), license.limit("users")]).toEqual(["expired", false, 3]);
});

test("a lifetime key has no expiry", async () => {
  const { license } = await airGapped();
  expect((await license.activateOffline(token({ exp: 32_472_144_000 }))).expiresAt).toBeNull();
});

test("a null limit is unlimited", async () => {
  const { license } = await airGapped();
  await license.activateOffline(token({ limits: { users: null } }));
  expect([license.limit("users"), license.withinLimit("users", 1e9)]).toEqual([-1, true]);
});

test.each([
  ["empty", " \n"],
  ["too_large", "a".repeat(65_537)],
  ["not_text", Buffer.from([0xc3, 0x28])],
  ["malformed", token().slice(0, -3)],
  ["bad_signature", token({}, new Signer())],
  ["bad_claims", token({ limits: { users: 1.5 } })],
  ["no_entitlement", token({ products: ["other"] })],
  ["wrong_deployment", token({ deployment_ids: ["machine-b"] })],
  ["expired", token({ exp: 0 })],
])("a key that is refused as %s does not replace the one in use", async (code, key) => {
  const { license } = await airGapped();
  await expect(license.activateOffline(key)).rejects.toMatchObject({ code });
  expect(license.status().state).toBe("valid");
});

test("a clock set back is noticed across a removal and a restart, until a newer key is installed", async () => {
  const { license, clock, open } = await airGapped();
  clock.now += 100 * DAY;
  expect(license.status().state).toBe("valid");
  clock.now -= 4 * MINUTE;
  expect(license.status().state).toBe("valid");
  clock.now -= 90 * DAY;
  expect((await license.validate()).state).toBe("clock_error");
  await license.remove();

  const restarted = await open();
  await expect(restarted.activateOffline(token())).rejects.toMatchObject({ code: "clock_error" });
  expect((await restarted.activateOffline(token({ iat: clock.now / SECOND }))).state).toBe("valid");
});

test("a revocation list cannot be taken away or swapped for an older one", async () => {
  const { open, errors } = await airGapped();
  expect((await open(listing(2, "license-1"))).status().state).toBe("revoked");
  expect((await open()).status()).toMatchObject({ state: "invalid", reason: "missing_revocations" });
  expect((await open(listing(1))).status().reason).toBe("missing_revocations");
  expect(errors).toMatchObject([{ code: "old_revocations" }]);
  expect((await open(listing(3))).status().state).toBe("valid");
});

test("a stored key stops working in a release that no longer trusts its signer", async () => {
  const { open } = await airGapped();
  expect((await open({ offline: { publicKey: new Signer().publicKey } })).status().reason).toBe("bad_signature");
});

test("the request file names this installation", async () => {
  const { license } = await airGapped();
  const request: unknown = JSON.parse(license.offlineRequest(" KD-7Q2M\n", "2.4.1"));
  expect(request).toMatchObject({ license_key: "KD-7Q2M", deployment_id: "machine-a", version: "2.4.1" });
  for (const key of ["", "two\nlines", "k".repeat(513)]) expect(() => license.offlineRequest(key)).toThrow("one line");
});

test("a product says so when it is given the kind of key that it does not take", async () => {
  const license = await installation().open();
  await expect(license.activate("key")).rejects.toMatchObject({ code: "not_configured" });
  await expect(license.activateOffline(token())).rejects.toMatchObject({ code: "not_configured" });
  await expect(license.usage("exports")).rejects.toMatchObject({ code: "unlicensed" });
});
