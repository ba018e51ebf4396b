import type { KeyStage } from "@/api";
import { Badge } from "@/components/Badge";
import type { Tone } from "@/components/tones";

export const STAGES: Record<KeyStage, { label: string; tone: Tone; meaning: string }> = {
  staged: { label: "Staged", tone: "info", meaning: "Waits for products to ship it" },
  active: { label: "Active", tone: "success", meaning: "Signs every new offline key" },
  retired: { label: "Retired", tone: "neutral", meaning: "What it signed stays valid" },
  compromised: { label: "Compromised", tone: "danger", meaning: "Can never sign again" },
};

export function StageBadge({ stage }: { stage: KeyStage }) {
  return (
    <Badge dot tone={STAGES[stage].tone}>
      {STAGES[stage].label}
    </Badge>
  );
}
