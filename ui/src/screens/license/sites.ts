import type { ActivationView, LicenseAction } from "@/api";
import { withUnicodeDomains } from "@/lib/sites";
import { siteLabel } from "@/screens/customer/erased";

/** The domain or fingerprint, as the host knows it. */
export function siteOf({ domain, fingerprint }: ActivationView): string {
  return domain ?? fingerprint ?? "";
}

export function siteName(activation: ActivationView): string {
  return withUnicodeDomains(siteLabel(siteOf(activation)));
}

export function deactivation({ domain, fingerprint }: ActivationView): LicenseAction {
  return { type: "deactivate", domain, fingerprint };
}
