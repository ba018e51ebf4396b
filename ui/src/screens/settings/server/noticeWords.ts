import type { NoticeKind } from "@/api";

export const NOTICES: Record<NoticeKind, { name: string; when: string }> = {
  reminder: { name: "Renewal reminder", when: "Sent 30, 7 and 1 days before a license expires." },
  grace: { name: "Grace notice", when: "Sent when a license has expired and runs on its grace days." },
  expired: { name: "Expiry notice", when: "Sent when a license stops working." },
  usage: { name: "Usage notice", when: "Sent at 80, 90 and 100 per cent of a quota." },
};

export const PLACEHOLDERS: Partial<Record<string, string>> = {
  name: "the customer",
  issuer: "your company",
  tier: "the tier's name",
  key: "the key, masked",
  expires: "the expiry date",
  grace_ends: "the last day of grace",
  when: "like “in 7 days”",
  meter: "the quota's name",
  percent: "80, 90 or 100",
  used: "the amount used",
  limit: "the quota",
};
