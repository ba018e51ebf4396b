import type { CustomerView } from "@/api";
import { withUnicodeDomains } from "@/lib/sites";

/** An erasure leaves nothing but a reference that is made from the id. */
export function isErased({ id, reference }: Pick<CustomerView, "id" | "reference">): boolean {
  return reference === `erased-${id.replaceAll("-", "")}`;
}

/** An erased customer's sites keep their seats under pseudonyms. A few digits are enough to tell those apart. */
export function siteLabel(site: string): string {
  return withUnicodeDomains(site).replace(
    /^erased-([0-9a-f]{6})[0-9a-f]{18}(\.invalid|\.test)?$/,
    (_, digits: string, ending?: string) => `Erased ${ending ? "site" : "machine"} ${digits}`,
  );
}
