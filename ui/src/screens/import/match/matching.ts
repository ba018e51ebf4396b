import type { Field, ImportPlan } from "@/api";
import type { Options } from "../options";

export interface Matching {
  plan: ImportPlan;
  options: Options;
  change: (changes: Partial<Options>) => void;
}

const COMMON = {
  key: "License key",
  email: "Email",
  name: "Customer name",
  first_name: "First name",
  last_name: "Last name",
  org: "Organisation id",
  customer_ref: "Customer number",
  tier: "Tier",
  status: "Status",
  cancelled: "Cancelled, yes or no",
  suspended: "Suspended, yes or no",
  enabled: "Enabled, yes or no",
  expires: "Expiry",
  valid_days: "Days valid",
  issued: "Issue date",
  seats: "Seats",
  sites: "Activated sites",
  machines: "Activated machines",
  add_ons: "Add-ons",
  allowed_domains: "Allowed domains",
  allowed_ips: "Allowed IPs",
  notes: "Notes",
  subscription: "Stripe subscription",
};

const EXPORTED: Record<Exclude<Field, keyof typeof COMMON | "by_layout">, string> = {
  own_seats: "Own seats",
  own_grace_days: "Own grace days",
  activated_at: "Activation times",
  renews_on_day: "Renewal day",
  updates_from: "Updates from",
  keydesk_ids: "Keydesk ids",
};

export const FIELD_GROUPS = { "License and customer": COMMON, "In Keydesk's own exports": EXPORTED };
