import { chown, mkdir, readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fileStore } from "../src/index.js";
import { startKeydesk } from "./support/keydesk.js";
import { PASS } from "./support/relay.js";
import { activatedSite, installation, site } from "./support/site.js";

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

test.each(["read", "write"] as const)("with a store that cannot %s, no seat is taken or freed", async (method) => {
  const { license, issued, store, relay } = await activatedSite(keydesk);
  const other = await keydesk.issue({ auto_activate: true });
  store[method] = broken;
  relay.asked.length = 0;
  for (const change of [() => license.activate(other.key), () => license.validate(other.key), () => license.remove()]) {
    await expect(change()).rejects.toMatchObject({ code: "store_failed" });
  }
  expect(relay.asked).toEqual([]);
  expect([await keydesk.seats(issued), license.status().state]).toEqual([["machine-a"], "valid"]);
});

test.each([{}, { auto_activate: true }])(
  "a store that fails in mid-activation gives the seat back: %o",
  async (tier) => {
    const { license, store, relay } = await site(keydesk);
    const issued = await keydesk.issue(tier);
    relay.meddle = (asked, forward) => {
      store.write = broken;
      return PASS(asked, forward);
    };
    await expect(license.activate(issued.key)).rejects.toMatchObject({ code: "store_failed" });
    expect([await keydesk.seats(issued), license.status().state]).toEqual([[], "unlicensed"]);
  },
);

test("a store that fails while the stored key is entered again leaves it its seat", async () => {
  const { license, issued, store, relay } = await activatedSite(keydesk);
  relay.meddle = (asked, forward) => {
    store.write = broken;
    return PASS(asked, forward);
  };
  await expect(license.activate(issued.key)).rejects.toMatchObject({ code: "store_failed" });
  expect([await keydesk.seats(issued), license.status().state]).toEqual([["machine-a"], "valid"]);
});

test("a store that the first release wrote is read", async () => {
  const { store, open } = installation({}, 0);
  store.value =
    "rEJ4e/Sh4ScpWD0wnG1xZOjjwbgunjFk6619Wzxduz99X2JmRJg8cyqmx5SANjKVAjooXc83o13ao09p/9tLUiHag9+wVg3225X10ka1rmm8xGbJWQ9K40zF1IgQLcV95KC56RDZDjJbAheACqkUXtfOd/CQQ2M+a2KL0j6grEGHZQyJvAVc2cdzyWWGeTvsEN1T1Fm5Qz/YvJ7dz9du7IrDPB2q51Sfp7cy7tgiCzhTGzVfhxIYviAxf8v9/A==";
  const license = await open();
  expect([license.status().state, license.has("sso")]).toEqual(["valid", true]);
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

test("what root writes stays the product's own", async () => {
  const folder = keydesk.path();
  await mkdir(folder);
  // Anyone else cannot give a folder away, and stays the owner of all of it.
  if (process.geteuid?.() === 0) await chown(folder, 65_534, 65_534);
  const made = [join(folder, "a"), join(folder, "a/b"), join(folder, "a/b/license")];
  const owners = (paths: string[]) => Promise.all(paths.map(async (path) => (await stat(path)).uid));
  for (const value of ["first", "second"]) {
    await fileStore(join(folder, "a/b/license")).write(value);
    expect(await owners(made)).toEqual(await owners([folder, folder, folder]));
  }
});
