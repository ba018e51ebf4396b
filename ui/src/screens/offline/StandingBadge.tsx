import type { Freshness } from "@/api";
import { Badge } from "@/components/Badge";
import type { Tone } from "@/components/tones";
import { sentence } from "@/lib/sentence";

export type Standing = Freshness["type"];

export const STANDINGS: Record<Standing, { label: string; tone: Tone; meaning?: string }> = {
  current: { label: "Current", tone: "success", meaning: "It matches its license." },
  stale: { label: "Stale", tone: "warning" },
  lapsed: { label: "Lapsed", tone: "neutral" },
  replaced: { label: "Replaced", tone: "neutral", meaning: "A newer key was signed for the same deployments." },
  revoked: { label: "Revoked", tone: "danger", meaning: "Products refuse it once they load a list that names it." },
};

export function explainStanding(freshness: Freshness): string | undefined {
  return "why" in freshness ? sentence(freshness.why) : STANDINGS[freshness.type].meaning;
}

export function StandingBadge({ freshness }: { freshness: Freshness }) {
  const { label, tone } = STANDINGS[freshness.type];
  return (
    <Badge dot tone={tone}>
      {label}
    </Badge>
  );
}
