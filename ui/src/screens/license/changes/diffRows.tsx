import { ArrowRight } from "lucide-react";
import type { ReactNode } from "react";
import type { Difference, EntitlementDiff } from "@/api";
import { Badge } from "@/components/Badge";
import type { Tone } from "@/components/tones";
import { sentence } from "@/lib/sentence";
import { withUnicodeDomains } from "@/lib/sites";
import { formatCount } from "@/lib/words";

const MOST_BADGES = 20;

export interface EffectRow {
  label: string;
  value: ReactNode;
}

export function fromTo(from: ReactNode, to: ReactNode) {
  return (
    <>
      <span className="text-muted">{from}</span>
      <ArrowRight aria-hidden className="mx-1.5 inline size-3 text-muted" />
      <span className="sr-only"> to </span>
      <span className="font-medium">{to}</span>
    </>
  );
}

export function differenceRow({ field, from, to }: Difference): EffectRow {
  return { label: field.charAt(0).toUpperCase() + field.slice(1), value: fromTo(sentence(from), sentence(to)) };
}

/** False without any names. */
export function badgeRow(label: string, tone: Tone, names: readonly string[]): EffectRow | false {
  const badges = names.slice(0, MOST_BADGES).map((name) => (
    <Badge key={name} tone={tone}>
      {name}
    </Badge>
  ));
  return (
    names.length > 0 && {
      label,
      value: (
        <span className="flex flex-wrap gap-1">
          {badges}
          {names.length > MOST_BADGES && `and ${formatCount(names.length - MOST_BADGES)} more`}
        </span>
      ),
    }
  );
}

/** What a customer gains and loses, as rows of a DescriptionList. */
export function diffRows(diff: EntitlementDiff): EffectRow[] {
  return [
    badgeRow("Products gained", "success", diff.products_gained),
    badgeRow("Products lost", "danger", diff.products_lost),
    badgeRow("Kept as add-ons", "accent", diff.products_kept),
    badgeRow("Features gained", "success", diff.features_gained),
    badgeRow("Features lost", "danger", diff.features_lost),
    badgeRow("Losing their seat", "danger", diff.losing_seat.map(withUnicodeDomains)),
    ...diff.limits.map(differenceRow),
  ].filter((row) => row !== false);
}
