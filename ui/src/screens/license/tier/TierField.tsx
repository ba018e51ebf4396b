import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { queries, type FullTier } from "@/api";
import { SelectField } from "@/components/SelectField";
import { formatMoney } from "@/lib/money";

export function describeOffer({ name, price, currency, term }: FullTier): string {
  return `${name} · ${price !== null && currency ? `${formatMoney(price, currency)}, ` : ""}${term}`;
}

/** The tiers on offer, as the `tier` field of the form around it. */
export function TierField({ label, except, hint }: { label: string; except?: string; hint?: ReactNode }) {
  const { data: catalog } = useQuery(queries.catalog);
  return (
    <SelectField name="tier" label={label} hint={hint} rules={{ required: "Choose a tier." }}>
      <option value="">Choose a tier</option>
      {catalog?.tiers
        .filter(({ key, archived }) => !archived && key !== except)
        .map((tier) => (
          <option key={tier.key} value={tier.key}>
            {describeOffer(tier)}
          </option>
        ))}
    </SelectField>
  );
}
