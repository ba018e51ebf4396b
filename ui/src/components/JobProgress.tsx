import type { useJob } from "@/api";
import { formatCount } from "@/lib/words";
import { Button } from "./Button";
import { ProgressBar } from "./ProgressBar";

/** Shows nothing while the job is not running. */
export function JobProgress({ label, job }: { label: string; job: ReturnType<typeof useJob> }) {
  if (!job.progress) return null;
  const { done, total } = job.progress;
  return (
    <div className="flex items-center gap-3">
      <ProgressBar label={label} value={total ? done : undefined} max={total || 1} className="flex-1" />
      <span className="text-xs text-muted tabular-nums">
        {total ? `${formatCount(done)} of ${formatCount(total)}` : `${label}…`}
      </span>
      <Button size="sm" onClick={job.stop}>
        Stop
      </Button>
    </div>
  );
}
