import type { Entitlements, State, Status } from "./types.js";

/** Where a key of either kind stands, before the fallback is taken into account. */
export interface Standing extends Partial<Omit<Status, "grantsAccess" | "message" | "tier" | "machineId">> {
  state: State;
  message?: string | null;
  held?: Entitlements;
}

const MESSAGES: Record<State, string> = {
  unlicensed: "No license key has been entered.",
  valid: "The license is valid.",
  grace: "The license has expired and will soon stop working. Renew it now.",
  outage: "The license server cannot be reached. Paid features keep working for now.",
  unreachable: "The license server has not answered for too long. Paid features return as soon as it does.",
  expired: "The license has expired. Renew it to bring paid features back.",
  suspended: "The license is suspended. Contact the vendor.",
  cancelled: "The license is cancelled. Renew it to bring paid features back.",
  revoked: "The license has been revoked. Contact the vendor.",
  invalid: "The license key is not valid.",
  wrong_deployment: "The license key is for another installation. Ask the vendor for a key for this one.",
  clock_error:
    "This computer's clock appears to be behind. Correct the date and time; if they are right, contact the vendor.",
};

export function granted({ state, held }: Standing): Entitlements | undefined {
  return state === "valid" || state === "grace" || state === "outage" ? held : undefined;
}

export function messageOf({ state, message }: Standing): string {
  return message ?? MESSAGES[state];
}

export function statusOf(standing: Standing, fallbackTier: string, machineId: string): Status {
  const held = granted(standing);
  return {
    state: standing.state,
    grantsAccess: held !== undefined,
    reason: standing.reason ?? null,
    message: messageOf(standing),
    source: standing.source ?? null,
    maskedKey: standing.maskedKey ?? null,
    tier: held?.tier ?? fallbackTier,
    tierName: standing.tierName ?? null,
    expiresAt: standing.expiresAt ?? null,
    machineId,
    checkedAt: standing.checkedAt ?? null,
    failure: standing.failure ?? null,
    fallsBackAt: standing.fallsBackAt ?? null,
  };
}
