import type { NoticeKind } from "@/api";

/** In the order in which they are listed. */
export const NOTICES: Record<NoticeKind, { name: string; when: string }> = {
  key: { name: "Key mail", when: "Sent after a purchase, and when staff send the key." },
  renewed: { name: "Renewal notice", when: "Sent when a renewal is paid." },
  tier_changed: { name: "Tier change notice", when: "Sent when an order changes the tier." },
  payment_failed: { name: "Failed payment notice", when: "Sent when the shop could not charge." },
  offline_key: { name: "Offline key mail", when: "Sent once a key is signed for a sale or a request." },
  sign_in: { name: "Sign-in link", when: "Sent when a customer asks for it on their page." },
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
  valid: "how long it is valid",
  products: "what it includes",
  seats: "the number of seats",
  renew_url: "the tier’s renewal link",
  page_url: "the customer’s page",
  how_to_use: "where to enter the key",
  deployments: "where the key works",
  offline_key: "the signed key",
  link: "the link that signs in",
  minutes: "how long it works",
  when: "like “in 7 days”",
  meter: "the quota's name",
  percent: "80, 90 or 100",
  used: "the amount used",
  limit: "the quota",
};
