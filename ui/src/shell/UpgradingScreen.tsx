import { CircleArrowUp } from "lucide-react";
import type { WorkspaceUpgrading } from "@/api";
import { ProgressBar } from "@/components/ProgressBar";
import { formatCount } from "@/lib/words";
import { Welcome } from "@/screens/first-run/Welcome";

export function UpgradingScreen({ done, total }: WorkspaceUpgrading) {
  // There is nothing to count during the copy that comes first, or the writing that comes last.
  const counting = done > 0 && done < total;
  return (
    <Welcome
      icon={CircleArrowUp}
      title="Upgrading the workspace"
      description="An older Keydesk made it. This happens once."
      footer="If Keydesk is closed now, nothing is lost: the upgrade starts again next time."
    >
      <ProgressBar label="Upgrading" value={counting ? done : undefined} max={total} />
      <p className="mt-3 text-muted tabular-nums">
        {counting
          ? `${formatCount(done)} of ${formatCount(total)} history entries`
          : done === 0
            ? "Preparing…"
            : "Finishing…"}
      </p>
    </Welcome>
  );
}
