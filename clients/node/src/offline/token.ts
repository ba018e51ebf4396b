import { LicenseError } from "../error.js";
import { boolean, count, integer, list, map, object, optional, parse, string, type Guarded } from "../shape.js";
import type { PublicKeys } from "../signature.js";
import type { State } from "../types.js";
import { openEnvelope } from "./envelope.js";
import type { Revocations } from "./revocations.js";

const TOKEN = { maxBytes: 64 * 1024, context: "" };
const DAY_SECONDS = 86_400;
const USUAL_GRACE_DAYS = 14;

const isClaims = object({
  iss: string,
  sub: string,
  iat: integer,
  exp: integer,
  tier: string,
  features: map(boolean),
  limits: map(optional(integer)),
  deployment_ids: optional(list(string)),
  grace_days: optional(count),
  products: optional(list(string)),
  license_id: optional(string),
  org_name: optional(string),
  jti: optional(string),
  kid: optional(string),
  updates_until: optional(integer),
});

export type Claims = Omit<Guarded<typeof isClaims>, "limits"> & { limits: Record<string, number>; grace_days: number };

/** What shows that the clock was set back or a revocation list taken away. Times here are Unix seconds. */
export interface Memory {
  latestSeen?: number;
  latestIssueSeen?: number;
  revocationsSeen?: number;
}

export interface Circumstances {
  now: number;
  /** How far the clock may be behind the latest time seen. */
  tolerance: number;
  deployment: string | null;
  revocations: Revocations;
  memory: Memory;
}

export async function readClaims(token: string | Uint8Array, keys: PublicKeys): Promise<Claims> {
  const claims = parse(await openEnvelope(token, keys, TOKEN), isClaims);
  if (!claims) {
    throw new LicenseError("bad_claims", "The license key's contents cannot be read. Ask the vendor for a new one.");
  }
  // Other issuers write null for unlimited.
  const limits = Object.fromEntries(Object.entries(claims.limits).map(([name, limit]) => [name, limit ?? -1]));
  return { ...claims, limits, grace_days: claims.grace_days ?? USUAL_GRACE_DAYS };
}

/** Gives the state, and what to remember. Problems that time cannot cure come first. */
export function judge(claims: Claims, circumstances: Circumstances): { state: State; memory: Memory } {
  const { deployment, revocations, memory } = circumstances;
  if (revocations.sequence < (memory.revocationsSeen ?? 0)) return { state: "invalid", memory };
  if (revocations.licenses.has(claims.license_id) || revocations.tokens.has(claims.jti)) {
    return { state: "revoked", memory };
  }
  if (claims.deployment_ids?.length && !claims.deployment_ids.some((id) => id === deployment)) {
    return { state: "wrong_deployment", memory };
  }
  const time = believedTime(claims.iat, circumstances);
  if (time === undefined) return { state: "clock_error", memory };

  const graceEnds = claims.exp + claims.grace_days * DAY_SECONDS;
  return {
    state: time <= claims.exp ? "valid" : time <= graceEnds ? "grace" : "expired",
    memory: { ...memory, latestSeen: time, latestIssueSeen: Math.max(memory.latestIssueSeen ?? 0, claims.iat) },
  };
}

function believedTime(iat: number, { now, tolerance, memory }: Circumstances): number | undefined {
  // A day covers a machine set to the wrong time zone.
  if (now < iat - DAY_SECONDS) return undefined;
  // A newer key, which only the vendor can make, is the way out for a clock that once ran years ahead.
  if (memory.latestSeen === undefined || iat > (memory.latestIssueSeen ?? Infinity)) return now;
  return now < memory.latestSeen - tolerance ? undefined : Math.max(now, memory.latestSeen);
}
