import type { LicenseError } from "./error.js";
import { grantsAccess, type Verdict } from "./server.js";
import type { Standing } from "./standing.js";
import { CLOCK_TOLERANCE, DAY, HOUR, MINUTE, SECOND } from "./time.js";
import type { State } from "./types.js";

const CHECK_EVERY = DAY;
const CHECK_REFUSED_EVERY = 15 * MINUTE;
/** How long a check may be overdue before paid features end. */
const OVERDUE_ALLOWANCE = 6 * DAY;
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
  outage?: { failures: number; triedAt: number; code?: string; message: string };
}

export function answered(key: string, verdict: Verdict, now: number): Lease {
  return { key, verdict, answeredAt: now, age: 0, readAt: now };
}

export function unanswered(lease: Lease, { code, message }: LicenseError, now: number): Lease {
  return { ...lease, outage: { failures: (lease.outage?.failures ?? 0) + 1, triedAt: now, code, message } };
}

export function aged(lease: Lease, now: number): Lease {
  return isBehind(lease, now) ? lease : { ...lease, age: lease.age + Math.max(0, now - lease.readAt), readAt: now };
}

export function isDue(lease: Lease, now: number): boolean {
  const { verdict, answeredAt, age, outage } = lease;
  if (outage) {
    // A floating seat gets a second try before it lapses.
    const soonest = Math.min(HOUR, interval(lease), heartbeatOf(verdict) / 4);
    return Math.abs(now - outage.triedAt) >= Math.min(MINUTE * 2 ** (outage.failures - 1), soonest);
  }
  if (isBehind(lease, now) || age >= interval(lease)) return true;
  // A customer who has just paid should not wait a day.
  if (!grantsAccess(verdict)) return age >= CHECK_REFUSED_EVERY;
  return answeredAt <= expiryOf(verdict) && expiryOf(verdict) < now;
}

/** The tier's `revalidate` or a day, but often enough to keep a floating seat. */
function interval({ verdict, answeredAt }: Lease): number {
  const asked = verdict.revalidate ? verdict.revalidate * SECOND : CHECK_EVERY;
  // Only the server knows when the grace days end.
  const hasExpired = verdict.in_grace || expiryOf(verdict) < answeredAt;
  return Math.min(asked, heartbeatOf(verdict) / 2, hasExpired ? CHECK_EVERY : Infinity);
}

/**
 * How long an answer holds: a week, or longer where the next check is more than a day away.
 * An expiry never cuts the week short: only the server knows of a renewal or of grace days.
 */
function lifetime(lease: Lease): number {
  const nextCheck = Math.min(interval(lease), expiryOf(lease.verdict) - lease.answeredAt);
  return Math.max(nextCheck, CHECK_EVERY) + OVERDUE_ALLOWANCE;
}

export function leaseStanding(lease: Lease, now: number): Standing {
  const { key, verdict, age, outage } = lease;
  const refused = !grantsAccess(verdict);
  const state = stateOf(lease, now);
  return {
    state,
    reason: refused ? verdict.reason : null,
    message: refused ? verdict.message : silenceMessage(lease, state),
    held: { tier: verdict.tier ?? "", features: verdict.features, limits: verdict.limits },
    source: "online",
    maskedKey: mask(key),
    tierName: verdict.tier_name,
    expiresAt: verdict.expires_at ? new Date(verdict.expires_at) : null,
    checkedAt: new Date(lease.answeredAt),
    failure: outage?.message,
    fallsBackAt: outage && !refused ? new Date(lease.readAt + lifetime(lease) - age) : null,
  };
}

function stateOf(lease: Lease, now: number): State {
  const { verdict, age } = lease;
  if (!grantsAccess(verdict)) return REFUSED_STATES.find((state) => state === verdict.reason) ?? "invalid";
  if (isBehind(lease, now)) return "clock_error";
  if (age > lifetime(lease)) return "unreachable";
  if (lease.outage) return "outage";
  return verdict.in_grace ? "grace" : "valid";
}

function silenceMessage(lease: Lease, state: State): string | null {
  const days = Math.floor(lifetime(lease) / DAY);
  const mismatch = lease.outage?.code === "bad_signature" ? lease.outage.message : undefined;
  if (state === "outage") {
    const cause = mismatch ?? "The license server cannot be reached.";
    return `${cause} Paid features keep working for ${days} days from its last answer.`;
  }
  if (state !== "unreachable") return null;
  return mismatch ?? `The license server has not answered for ${days} days. Paid features return as soon as it does.`;
}

function heartbeatOf({ heartbeat }: Verdict): number {
  return heartbeat ? heartbeat * SECOND : Infinity;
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
