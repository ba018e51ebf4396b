import type { LicenseView } from "@/api";
import { Truncate } from "@/components/Truncate";

export function customerLabel({ name, email }: Pick<LicenseView, "name" | "email">): string {
  return name ?? email ?? "Unnamed customer";
}

/** Says in one line which license a dialog is about. */
export function Subject({ license }: { license: LicenseView }) {
  return (
    <span className="flex items-baseline gap-1.5">
      <Truncate>{customerLabel(license)}</Truncate>·
      <Truncate className="max-w-1/3 shrink-0">{license.tier_name}</Truncate>·
      <code className="shrink-0 text-xs">{license.masked_key}</code>
    </span>
  );
}
