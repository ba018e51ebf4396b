import { createHash, createPublicKey } from "node:crypto";
import { expect, test } from "vitest";
import { DAY } from "../src/time.js";
import { startKeydesk } from "./support/keydesk.js";
import type { Meddling, Reply } from "./support/relay.js";
import { activatedSite, site } from "./support/site.js";
import { Signer } from "./support/signer.js";

const keydesk = await startKeydesk();
const strict = await startKeydesk("--failed-lookups", "1");

const altering =
  (change: (reply: Reply) => Partial<Reply>): Meddling =>
  async (asked, forward) => {
    const reply = await forward(asked);
    return { ...reply, ...change(reply) };
  };

const REVOKED = JSON.stringify({ valid: false, reason: "revoked", in_grace: false, features: {}, limits: {} });

const NO_ANSWER: Record<string, Meddling> = {
  "a 500": () => ({ status: 500, headers: {}, body: "" }),
  "a 429": () => ({ status: 429, headers: {}, body: '{"error":{"code":"rate_limited","message":"Wait."}}' }),
  "an unsigned refusal": () => ({ status: 403, headers: {}, body: '{"error":{"code":"revoked","message":"No."}}' }),
  "an unsigned verdict": altering(() => ({ headers: {} })),
  "a signed verdict under a 503": altering(() => ({ status: 503 })),
  "a reply of 2 MiB": altering(({ body }) => ({ body: body.padEnd(2 ** 21) })),
  "a request changed on its way": (asked, forward) => forward({ ...asked, body: '{"dlid":"another"}' }),
};

const MISMATCHED: Record<string, Meddling> = {
  "a forged verdict with a fitting digest": altering(({ headers }) => {
    const digest = `sha-256=${createHash("sha256").update(REVOKED).digest("base64")}`;
    return { body: REVOKED, headers: { ...headers, digest, "keygen-digest": digest } };
  }),
  "a request changed along with its digest": (asked, forward) =>
    forward({ ...asked, path: asked.path.replace(/&digest=\w+/, ""), body: '{"dlid":"another"}' }),
  "a proxy that replaces Host": (asked, forward) => forward({ ...asked, headers: { ...asked.headers, host: "inner" } }),
};

test.each([
  ...Object.entries(NO_ANSWER).map(([name, meddling]) => [name, meddling, "unreachable"] as const),
  ...Object.entries(MISMATCHED).map(([name, meddling]) => [name, meddling, "bad_signature"] as const),
])("%s neither ends nor prolongs a license", async (_name, meddling, code) => {
  const { license, issued, relay, clock, errors } = await activatedSite(keydesk);
  relay.meddle = meddling;
  clock.now += 6 * DAY;
  expect((await license.validate()).state).toBe("outage");
  clock.now += 2 * DAY;
  expect((await license.validate()).state).toBe("unreachable");
  expect(errors.map((error) => error.code)).toEqual([code, code]);
  await expect(license.activate(issued.key)).rejects.toMatchObject({ code });
});

test("the server's own signed 429 is an outage", async () => {
  const { license } = await site(strict);
  await expect(license.activate("unknown-1")).rejects.toMatchObject({ code: "invalid_dlid" });
  await expect(license.activate("unknown-2")).rejects.toThrow("could not be reached. It answered with status 429.");
});

test("a time-out is an outage", async () => {
  const { relay, open, errors } = await activatedSite(keydesk);
  relay.meddle = () => new Promise(() => undefined);
  expect((await (await open({ timeout: 20 })).validate()).state).toBe("outage");
  expect(errors).toMatchObject([{ code: "unreachable", cause: { name: "TimeoutError" } }]);
});

test("a replayed reply is an outage", async () => {
  const { license, issued, relay, clock } = await activatedSite(keydesk);
  let recorded: Reply | undefined;
  relay.meddle = async (asked, forward) => (recorded ??= await forward(asked));
  expect((await license.validate()).failure).toBeNull();
  await keydesk.change(issued, { status: "revoked" });
  clock.now += 8 * DAY;
  expect(await license.validate()).toMatchObject({ state: "unreachable", grantsAccess: false });
});

test("a redirect is not followed", async () => {
  const { license, relay } = await activatedSite(keydesk);
  relay.asked.length = 0;
  relay.meddle = () => ({ status: 307, headers: { location: `${relay.url}/elsewhere` }, body: "" });
  expect((await license.validate()).failure).not.toBeNull();
  expect(relay.asked).toHaveLength(1);
});

test("a proxy may rewrite Date and drop Digest", async () => {
  const { license, relay } = await activatedSite(keydesk);
  relay.meddle = altering(({ headers }) => ({ headers: { ...headers, date: new Date(0).toUTCString(), digest: "" } }));
  expect((await license.validate()).failure).toBeNull();
});

test("only a server with one of the given keys is believed", async () => {
  const { key } = await keydesk.issue();
  const { publicKey } = new Signer();
  const { license, open } = await site(keydesk, { publicKey });
  await expect(license.activate(key)).rejects.toMatchObject({ code: "bad_signature" });
  expect((await (await open({ publicKey: [publicKey, keydesk.publicKey] })).activate(key)).state).toBe("valid");
});

test("a release with the wrong public key says so, and its customers keep their week", async () => {
  const { open, clock, errors } = await activatedSite(keydesk);
  const license = await open({ publicKey: new Signer().publicKey });
  const named = expect.stringContaining("does not match this product's public key") as string;
  expect(await license.validate()).toMatchObject({ grantsAccess: true, message: named, failure: named });
  expect(errors).toMatchObject([{ code: "bad_signature", message: named }]);
  clock.now += 8 * DAY;
  expect(license.status()).toMatchObject({ state: "unreachable", message: named });
});

test.each<[string, (der: Buffer) => string]>([
  ["hex", (der) => der.toString("hex", 12)],
  ["base64", (der) => der.toString("base64", 12)],
  ["base64url", (der) => der.toString("base64url", 12)],
  ["base64 DER", (der) => der.toString("base64")],
  ["wrapped base64 DER", (der) => ` ${der.toString("base64").replace(/.{30}/g, "$&\r\n")}`],
  ["hex DER", (der) => der.toString("hex").toUpperCase()],
  ["PEM", (der) => `-----BEGIN PUBLIC KEY-----\n${der.toString("base64")}\n-----END PUBLIC KEY-----\n`],
])("both kinds of public key are read from %s", async (_name, written) => {
  const vendor = new Signer();
  const { license } = await site(keydesk, {
    product: undefined,
    publicKey: written(Buffer.from(`302a300506032b6570032100${keydesk.publicKey}`, "hex")),
    offline: { publicKey: [written(createPublicKey(vendor.publicKey).export({ format: "der", type: "spki" }))] },
  });
  expect((await license.activate((await keydesk.issue()).key)).state).toBe("valid");
  const claims = { iss: "acme", sub: "org-1", iat: 0, exp: 2 ** 34, tier: "team", features: {}, limits: {} };
  expect((await license.activateOffline(vendor.sign(claims))).state).toBe("valid");
});
