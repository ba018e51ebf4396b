import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { afterAll, expect } from "vitest";

const BINARY = resolve(import.meta.dirname, "../../../..", process.env.KEYDESK_BIN ?? "target/debug/keydesk");

export interface Issued {
  id: string;
  key: string;
  tier: string;
  expires_at: string;
  activations: { fingerprint?: string; domain?: string }[];
}

/** Starts a program that prints its address on its first line. */
export async function serve(command: string, args: string[]) {
  const child = spawn(command, args, { env: {}, stdio: ["ignore", "pipe", "pipe"] });
  let log = "";
  child.stderr.on("data", (chunk: Buffer) => (log += chunk.toString()));
  const closed = once(child, "close");
  const stop = async () => {
    child.kill("SIGKILL");
    await closed;
  };
  for await (const line of createInterface(child.stdout)) {
    const url = /http:\S+/.exec(line)?.[0];
    if (url) return { url, stop };
  }
  await closed;
  throw new Error(`${command} did not start: ${log}`);
}

/** The real server, on loopback, until the end of the test file. */
export async function startKeydesk(...flags: string[]) {
  const folder = await mkdtemp(join(tmpdir(), "keydesk-node-"));
  const data = ["--data", join(folder, "server")];
  const cli = async (...args: string[]) => {
    const { stdout } = await promisify(execFile)(BINARY, ["--json", "server", ...args, ...data], { env: {} });
    return JSON.parse(stdout) as { token: string; hex: string };
  };
  const { token } = await cli("token", "--role", "admin", "--name", "tests");
  const { hex: publicKey } = await cli("public-key");
  const { url, stop } = await serve(BINARY, ["server", "run", ...data, "--listen", "127.0.0.1:0", ...flags]);
  afterAll(async () => {
    await stop();
    await rm(folder, { recursive: true });
  });

  async function admin(method: string, path: string, body?: object) {
    const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
    const reply = await fetch(`${url}/api/v1/${path}`, { method, headers, body: JSON.stringify(body) });
    const text = await reply.text();
    expect(reply.ok, text).toBe(true);
    return JSON.parse(text) as Issued;
  }

  return {
    url,
    publicKey,
    /** A path that is not in use, and goes with the server. */
    path: () => join(folder, randomUUID()),
    /** A license for one machine, on a tier of its own. */
    async issue(tier: object = {}) {
      const tier_key = `business-${randomUUID().slice(0, 8)}`;
      await admin("POST", "product-tiers", {
        tier_key,
        tier_name: "Business",
        repos: ["acme/board"],
        binding: "machine",
        features: { audit_log: true },
        limits: { users: 50, boards: -1 },
        ...tier,
      });
      return admin("POST", "licenses", { tier: tier_key, email: "ada@example.com" });
    },
    change: ({ id }: Issued, change: object) => admin("PATCH", `licenses/${id}`, change),
    free: ({ key }: Issued, fingerprint: string) => admin("POST", "licensing/deactivate", { dlid: key, fingerprint }),
    seats: async ({ id }: Issued) =>
      (await admin("GET", `licenses/${id}`)).activations.map((each) => each.fingerprint ?? each.domain),
  };
}

export type Keydesk = Awaited<ReturnType<typeof startKeydesk>>;
