import type { Attempt } from "@/api";

const ACTIONS: Partial<Record<string, string>> = {
  validate: "Key check",
  activate: "Activation",
  deactivate: "Deactivation",
  usage: "Usage report",
  feed: "Update check",
  download: "Download",
};

const REASONS: Partial<Record<string, string>> = {
  invalid_dlid: "Unknown key",
  revoked: "License revoked",
  suspended: "License suspended",
  cancelled: "License cancelled",
  expired: "License expired",
  no_entitlement: "Not in the license",
  binding_required: "No site was named",
  domain_mismatch: "Domain not allowed",
  ip_not_allowed: "Address not allowed",
  not_activated: "Not activated",
  domain_limit: "No seat is free",
  machine_limit: "No seat is free",
  usage_limit: "Quota used up",
  updates_expired: "Updates have ended",
};

/** "No seat is free" */
export function outcomeOf({ reason }: Attempt): string {
  return reason ? (REASONS[reason] ?? `Refused: ${reason.replaceAll("_", " ")}`) : "Passed";
}

/** "Activation · crm" */
export function requestOf({ action, product }: Attempt): string {
  return [ACTIONS[action] ?? action, product].filter(Boolean).join(" · ");
}
