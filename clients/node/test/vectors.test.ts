import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { LicenseError } from "../src/index.js";
import { ed25519 } from "../src/node/ed25519.js";
import { NO_REVOCATIONS, readRevocations } from "../src/offline/revocations.js";
import { judge, readClaims } from "../src/offline/token.js";
import { PublicKeys } from "../src/signature.js";
import { installation } from "./support/site.js";

interface Vectors {
  tokens: {
    name: string;
    keys: string[];
    token?: string;
    token_hex?: string;
    now: number;
    deployment: string | null;
    latest_seen?: number;
    revocations_seen?: number;
    revocations?: string;
    revocations_accepted?: boolean;
    state: string;
    claims: object | null;
  }[];
  requests: { license_key: string; deployment_id: string; version?: string; text: string }[];
}

const path = new URL("../../../tests/vectors/offline.json", import.meta.url);
const { tokens, requests } = JSON.parse(readFileSync(path, "utf8")) as Vectors;

async function unlessRefused<T>(read: () => Promise<T>): Promise<T | null> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof LicenseError) return null;
    throw error;
  }
}

test.each(tokens)("$name", async (vector) => {
  const { now, deployment, revocations: list } = vector;
  const keys = new PublicKeys(vector.keys, ed25519);
  const loaded = list ? await unlessRefused(() => readRevocations(list, keys, vector.revocations_seen ?? 0)) : null;
  expect(loaded !== null).toBe(vector.revocations_accepted ?? false);

  const claims = await unlessRefused(() =>
    readClaims(vector.token ?? Buffer.from(vector.token_hex ?? "", "hex"), keys),
  );
  expect({ claims }).toMatchObject({ claims: vector.claims });

  const memory = { latestSeen: vector.latest_seen, revocationsSeen: vector.revocations_seen };
  const circumstances = { now, tolerance: 0, deployment, revocations: loaded ?? NO_REVOCATIONS, memory };
  expect(claims ? judge(claims, circumstances).state : "invalid").toBe(vector.state);
});

test.each(requests)("the request for $deployment_id", async ({ license_key, deployment_id, version, text }) => {
  const license = await installation({ fingerprint: deployment_id }).open();
  expect(license.offlineRequest(license_key, version)).toBe(text);
});
