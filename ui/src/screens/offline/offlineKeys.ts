import { queryOptions } from "@tanstack/react-query";
import { api, type LicenseId, type LicenseView, type OfflineKeyView } from "@/api";
import { formatDate } from "@/lib/dates";

/** Every offline key, or one license's; newest first. */
export const offlineKeys = (license: LicenseId | null) =>
  queryOptions({ queryKey: ["offline-keys", license], queryFn: () => api.offlineKeys(license) });

/** What becomes of a key that was signed for a request or a sale. */
export const MAILED =
  "The customer is mailed the key after the next sync, unless mail is off or their order asked for none.";

export function holderName({ name, email, masked_key }: LicenseView): string {
  return name ?? email ?? masked_key;
}

export function describeDeployments(deployments: readonly string[]): string {
  return deployments.length > 0 ? deployments.join(", ") : "Any installation";
}

export function describeExpiry(expiresAt: string | null): string {
  return expiresAt ? formatDate(expiresAt) : "Never";
}

/** Every word has to be found somewhere in what the list shows, or in the ids that a customer might quote. */
export function matchesSearch(token: OfflineKeyView, search: string): boolean {
  const { customer, masked_key, id, file_name, issued_by, claims } = token;
  const fields = [customer, masked_key, id, file_name, issued_by, claims.tier, claims.subject, claims.kid];
  const text = [...fields, ...claims.deployments].join(" ").toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}
