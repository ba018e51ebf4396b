import { mkdir, readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fileStore } from "../src/index.js";
import { startKeydesk } from "./support/keydesk.js";
import { activatedSite, site } from "./support/site.js";

const keydesk = await startKeydesk();
const broken = () => Promise.reject(new Error("The database is down."));

test.each<[string, (text: string) => string]>([
  ["changed", (text) => text.slice(0, 40) + (text[40] === "A" ? "B" : "A") + text.slice(41)],
  ["cut short", (text) => text.slice(0, -8)],
  ["empty", () => ""],
  ["written by hand", () => '{"lease":{"verdict":{"valid":true}}}'],
])("a store that is %s falls back until the key is entered again", async (_name, tamper) => {
  const { license, issued, store, open, errors } = await activatedSite(keydesk);
  await license.close();
  store.value = tamper(store.value ?? "");
  const restarted = await open();
  expect(restarted.status()).toMatchObject({ state: "invalid", reason: "store_unreadable", tier: "community" });
  expect([restarted.has("audit_log"), restarted.has("projects")]).toEqual([false, true]);
  expect(errors).toMatchObject([{ code: "store_unreadable" }]);
  expect((await restarted.activate(issued.key)).state).toBe("valid");
});

test.each([{ fingerprint: "machine-b" }, { secret: "x".repeat(32) }])(
  "a store is of no use with %o, and is left as it is",
  async (options) => {
    const { open } = await activatedSite(keydesk);
    const stranger = await open(options);
    expect(stranger.status().reason).toBe("store_unreadable");
    await stranger.close();
    expect((await open()).status().state).toBe("valid");
  },
);

test("a store that is down at the start falls back until it is up", async () => {
  const { store, open } = await activatedSite(keydesk);
  const { read } = store;
  store.read = broken;
  const restarted = await open();
  expect(restarted.status()).toMatchObject({ state: "invalid", reason: "store_failed" });
  store.read = read;
  expect((await restarted.validate()).state).toBe("valid");
  store.read = broken;
  expect((await restarted.validate()).state).toBe("valid");
});

test("a revocation that cannot be stored still holds, and is stored later", async () => {
  const { license, issued, store, open, errors } = await activatedSite(keydesk);
  const { write } = store;
  store.write = broken;
  await keydesk.change(issued, { status: "revoked" });
  expect((await license.validate()).state).toBe("revoked");
  expect(errors).toMatchObject([{ code: "store_failed" }]);
  store.write = write;
  await license.close();
  expect((await open()).status().state).toBe("revoked");
});

test("an activation that cannot be stored says so", async () => {
  const { license, store } = await site(keydesk);
  store.write = broken;
  await expect(license.activate((await keydesk.issue()).key)).rejects.toMatchObject({ code: "store_failed" });
  expect(license.status().state).toBe("unlicensed");
});

test("the file store keeps one private file", async () => {
  const folder = keydesk.path();
  const path = join(folder, "license");
  const store = fileStore(path);
  expect(await store.read()).toBeNull();
  const values = ["a", "b", "c"].map((letter) => letter.repeat(100_000));
  await Promise.all(values.map((value) => store.write(value)));
  expect(values).toContain(await store.read());
  expect(await readdir(folder)).toEqual(["license"]);
  expect((await stat(path)).mode & 0o777).toBe(0o600);
});

test("the file store leaves no draft after a failure", async () => {
  const folder = keydesk.path();
  await mkdir(join(folder, "taken"), { recursive: true });
  await expect(fileStore(join(folder, "taken")).write("a")).rejects.toThrow();
  expect(await readdir(folder)).toEqual(["taken"]);
});
