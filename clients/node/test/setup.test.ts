import { execFile } from "node:child_process";
import { networkInterfaces } from "node:os";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { fingerprint, macAddress, type LicenseOptions } from "../src/index.js";
import { installation } from "./support/site.js";

vi.mock("node:os", () => ({ networkInterfaces: vi.fn() }));

const KEY = "03a107bff3ce10be1d70dd18e74bc09967e4d6309ba50d5f1ddc8664125531b8";
const X25519_DER = Buffer.from(`302a300506032b656e032100${KEY}`, "hex").toString("base64");
const PARTS = { domain: "boards.example.com", mac: "00:1b:44:11:3a:b7", installId: "i-1", databaseId: "d-1" };

test("the fingerprint never changes between releases, since that would cost every customer a seat", () => {
  expect(fingerprint(PARTS)).toBe("f37bc9276e59f5c9a99137d7bf9e07072cb3a6e111a93396b2947a8d192cb274");
  expect(fingerprint({ ...PARTS, domain: "Boards.Example.com.", mac: "00-1B-44-11-3A-B7" })).toBe(fingerprint(PARTS));
});

test("each part counts, and any can be left out", () => {
  const without = Object.keys(PARTS).map((name) => fingerprint({ ...PARTS, [name]: undefined }));
  expect(new Set([fingerprint(PARTS), ...without]).size).toBe(5);
  expect(fingerprint({ installId: "1" })).not.toBe(fingerprint({ databaseId: "1" }));
  expect(() => fingerprint({})).toThrow(TypeError);
  expect(() => fingerprint({ ...PARTS, installId: " " })).toThrow(TypeError);
});

test.each([
  [["02:42:00:00:00:01", "f0:00:00:00:00:02", "a4:00:00:00:00:03"], "a4:00:00:00:00:03"],
  [["06:00:00:00:00:01", "00:00:00:00:00:00", "02:42:00:00:00:01"], "02:42:00:00:00:01"],
  [[], undefined],
])("of %j the MAC address is %s", (macs, chosen) => {
  const usual = { address: "", netmask: "", cidr: null, family: "IPv4", internal: false } as const;
  vi.mocked(networkInterfaces).mockReturnValue({ eth: macs.map((mac) => ({ ...usual, mac })) });
  expect(macAddress()).toBe(chosen);
});

test.each([
  ["order 1", "01".padEnd(64, "0")],
  ["order 2", `ec${"ff".repeat(30)}7f`],
  ["order 4", "0".repeat(64)],
  ["order 8", "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05"],
  ["order 8, negated", "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac03fa"],
])("a public key of %s is refused", async (_name, publicKey) => {
  await expect(installation().open({ offline: { publicKey } })).rejects.toThrow("Anyone could forge");
});

test.each([
  [{ serverUrl: "http://licenses.example.com", publicKey: KEY }, "must be https"],
  [{ serverUrl: "http://127.0.0.1:1" }, "at least one public key"],
  [{ serverUrl: "http://127.0.0.1:1", publicKey: KEY.slice(2) }, "not an Ed25519 public key"],
  [{ serverUrl: "http://127.0.0.1:1", publicKey: [KEY, undefined] }, "not an Ed25519 public key"],
  [{ serverUrl: "http://127.0.0.1:1", publicKey: X25519_DER }, "not an Ed25519 public key"],
  [{ serverUrl: "licenses.example.com", publicKey: KEY }, "`serverUrl` option must be a whole URL"],
  [{ offline: {} }, "at least one public key"],
  [{ secret: "short" }, "32 or more"],
  [{ secret: undefined }, "`secret` option is required"],
  [{ secret: 1e40 }, "`secret` option is required"],
  [{ store: undefined }, "`store` option is required"],
  [{ fingerprint: undefined }, "`fingerprint` option is required"],
  [{ fingerprint: "" }, "cannot be empty"],
])("%o is refused at the start", async (options, message) => {
  await expect(installation().open(options as Partial<LicenseOptions>)).rejects.toThrow(message);
});

test("the built package lets a process end without being closed", async () => {
  const script = `
    import { License } from "@keydesk/client";
    const store = { read: async () => null };
    console.log((await License.open({ fingerprint: "a", secret: "s".repeat(32), store })).status().state);`;
  const options = { cwd: import.meta.dirname, timeout: 50_000 };
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], options);
  expect(stdout).toBe("unlicensed\n");
});

test("the built package offers the browser client under its own name", async () => {
  const script = 'console.log(Object.keys(await import("@keydesk/client/browser")).join());';
  const options = { cwd: import.meta.dirname };
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], options);
  expect(stdout).toBe("License,LicenseError,localStore\n");
});
