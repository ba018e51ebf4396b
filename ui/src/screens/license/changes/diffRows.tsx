import { ArrowRight } from "lucide-react";
import type { ReactNode } from "react";
import type { Difference, EntitlementDiff } from "@/api";
import { Badge } from "@/components/Badge";
import type { Tone } from "@/components/tones";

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
  return { label: field.charAt(0).toUpperCase() + field.slice(1), value: fromTo(from, to) };
}

/** What a customer gains and loses, as rows of a DescriptionList. */
export function diffRows(diff: EntitlementDiff): EffectRow[] {
  const lists: [string, Tone, string[]][] = [
    ["Products gained", "success", diff.products_gained],
    ["Products lost", "danger", diff.products_lost],
    ["Kept as add-ons", "accent", diff.products_kept],
    ["Features gained", "success", diff.features_gained],
    ["Features lost", "danger", diff.features_lost],
    ["Losing their seat", "danger", diff.losing_seat],
  ];
  const badges = (tone: Tone, names: string[]) => (
    <span className="flex flex-wrap gap-1">
      {names.map((name) => (
        <Badge key={name} tone={tone}>
          {name}
        </Badge>
      ))}
    </span>
  );
  return [
    ...lists
      .filter(([, , names]) => names.length > 0)
      .map(([label, tone, names]) => ({ label, value: badges(tone, names) })),
    ...diff.limits.map(differenceRow),
  ];
}
