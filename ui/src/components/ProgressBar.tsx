import { cn } from "@/lib/cn";

const FILLS = { accent: "bg-accent", warning: "bg-warning", danger: "bg-danger-solid" };

interface ProgressBarProps {
  label: string;
  /** Leave out while the amount of work is unknown. */
  value?: number;
  max?: number;
  tone?: keyof typeof FILLS;
  className?: string;
}

export function ProgressBar({ label, value, max = 100, tone = "accent", className }: ProgressBarProps) {
  const done = Math.min(value ?? max, max);
  return (
    <div
      role="progressbar"
      aria-label={label}
      aria-valuemax={max}
      aria-valuenow={value === undefined ? undefined : done}
      className={cn("h-1.5 overflow-hidden rounded-full bg-hover", className)}
    >
      <div
        style={{ width: `${max > 0 ? (100 * done) / max : 0}%` }}
        className={cn("h-full rounded-full", FILLS[tone], value === undefined && "motion-safe:animate-pulse")}
      />
    </div>
  );
}
