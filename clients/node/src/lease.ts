import { grantsAccess, type Verdict } from "./server.js";
import type { Standing } from "./standing.js";
import { CLOCK_TOLERANCE, DAY, HOUR, MINUTE } from "./time.js";
import type { State } from "./types.js";

const CHECK_EVERY = DAY;
const CHECK_REFUSED_EVERY = 15 * MINUTE;
const OUTAGE_ALLOWANCE = 7 * DAY;
const REFUSED_STATES: State[] = ["expired", "suspended", "cancelled", "revoked"];

/** A key and the server's last signed answer about it. Times are in milliseconds. */
export interface Lease {
  key: string;
  verdict: Verdict;
  answeredAt: number;
  /** Time since the answer: the sum of the clock's forward steps, so that small steps back gain nothing. */
  age: number;
  /** What the clock said when `age` was last added to. */
  readAt: number;
  /** The checks since the answer, none of which got one. */
  outage?: { failures: number; triedAt: number; message: string };
}

export function answered(key: string, verdict: Verdict, now: number): Lease {
  return { key, verdict, answeredAt: now, age: 0, readAt: now };
}

export function unanswered(lease: Lease, message: string, now: number): Lease {
  return { ...lease, outage: { failures: (lease.outage?.failures ?? 0) + 1, triedAt: now, message } };
}

export function aged(lease: Lease, now: number): Lease {
  return isBehind(lease, now) ? lease : { ...lease, age: lease.age + Math.max(0, now - lease.readAt), readAt: now };
}

export function isDue(lease: Lease, now: number): boolean {
  const { verdict, answeredAt, age, outage } = lease;
  if (outage) return Math.abs(now - outage.triedAt) >= Math.min(MINUTE * 2 ** (outage.failures - 1), HOUR);
  if (isBehind(lease, now)) return true;
  // A customer who has just paid should not wait a day.
  if (!grantsAccess(verdict)) return age >= CHECK_REFUSED_EVERY;
  return age >= CHECK_EVERY || (answeredAt <= expiryOf(verdict) && expiryOf(verdict) < now);
}

export function leaseStanding(lease: Lease, now: number): Standing {
  const { key, verdict, age, outage } = lease;
  const refused = !grantsAccess(verdict);
  return {
    state: stateOf(lease, now),
    reason: refused ? verdict.reason : null,
    message: refused ? verdict.message : null,
    held: { tier: verdict.tier ?? "", features: verdict.features, limits: verdict.limits },
    source: "online",
    maskedKey: mask(key),
    tierName: verdict.tier_name,
    expiresAt: verdict.expires_at ? new Date(verdict.expires_at) : null,
    checkedAt: new Date(lease.answeredAt),
    failure: outage?.message,
    fallsBackAt: outage && !refused ? new Date(lease.readAt + OUTAGE_ALLOWANCE - age) : null,
  };
}

function stateOf(lease: Lease, now: number): State {
  const { verdict, age } = lease;
  if (!grantsAccess(verdict)) return REFUSED_STATES.find((state) => state === verdict.reason) ?? "invalid";
  if (isBehind(lease, now)) return "clock_error";
  // The license's own expiry does not shorten this: only the server knows of a renewal or of grace days.
  if (age > OUTAGE_ALLOWANCE) return "unreachable";
  if (lease.outage) return "outage";
  return verdict.in_grace ? "grace" : "valid";
}

function isBehind({ readAt }: Lease, now: number): boolean {
  return now < readAt - CLOCK_TOLERANCE;
}

function expiryOf({ expires_at }: Verdict): number {
  return expires_at ? Date.parse(expires_at) : Infinity;
}

/** Imported keys can be short, and then even their ends give too much away. */
function mask(key: string): string {
  const dots = "•".repeat(8);
  return key.length < 16 ? dots : key.slice(0, 4) + dots + key.slice(-4);
}

/** The server ignores letter case, quotes and invisible characters, so two spellings can be one license. */
export function isSameKey(one: string, other: string): boolean {
  const plain = (key: string) => key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  return plain(one) === plain(other);
}
