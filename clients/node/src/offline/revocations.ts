import { LicenseError } from "../error.js";
import { count, integer, list, object, parse, string } from "../shape.js";
import type { PublicKeys } from "../signature.js";
import { openEnvelope } from "./envelope.js";

const LIST = { maxBytes: 8 * 1024 * 1024, context: "keydesk-revocations-v1\n" };

const isList = object({
  iss: string,
  sequence: count,
  issued_at: integer,
  licenses: list(string),
  tokens: list(string),
});

export interface Revocations {
  sequence: number;
  licenses: ReadonlySet<unknown>;
  tokens: ReadonlySet<unknown>;
}

export const NO_REVOCATIONS: Revocations = { sequence: 0, licenses: new Set(), tokens: new Set() };

/** `seen` is the highest sequence number loaded before. */
export async function readRevocations(
  input: string | Uint8Array,
  keys: PublicKeys,
  seen: number,
): Promise<Revocations> {
  const read = parse(await openEnvelope(input, keys, LIST), isList);
  if (!read) {
    throw new LicenseError("bad_revocations", "The revocation list cannot be read. Get a fresh copy from the vendor.");
  }
  if (read.sequence < seen) {
    throw new LicenseError("old_revocations", `Revocation list ${read.sequence} is older than list ${seen}.`);
  }
  return { sequence: read.sequence, licenses: new Set(read.licenses), tokens: new Set(read.tokens) };
}
