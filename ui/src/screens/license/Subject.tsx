import { useQuery } from "@tanstack/react-query";
import { queries, type LicenseView } from "@/api";
import { Truncate } from "@/components/Truncate";

export function customerLabel({ name, email }: Pick<LicenseView, "name" | "email">): string {
  return name ?? email ?? "Unnamed customer";
}

/** Only the customer's own record tells one who was erased from one who was imported without a name. */
export function useCustomerLabel(license: LicenseView): string {
  const known = license.name ?? license.email;
  const { data } = useQuery({ ...queries.customer(license.customer_id), enabled: known === null });
  return known ?? data?.label ?? "Customer";
}

/** Says in one line which license a dialog is about. */
export function Subject({ license }: { license: LicenseView }) {
  const customer = useCustomerLabel(license);
  return (
    <span className="flex items-baseline gap-1.5">
      <Truncate>{customer}</Truncate>·<Truncate className="max-w-1/3 shrink-0">{license.tier_name}</Truncate>·
      <code className="shrink-0 text-xs">{license.masked_key}</code>
    </span>
  );
}
