import { cn } from "@/lib/cn";

const WIDTHS = ["w-full", "w-4/5", "w-11/12", "w-3/5"];

export function Skeleton({ lines = 1, className }: { lines?: number; className?: string }) {
  return (
    <div role="status" aria-label="Loading" className={cn("flex flex-col gap-3 motion-safe:animate-pulse", className)}>
      {Array.from({ length: lines }, (_, line) => (
        <div key={line} className={cn("h-3.5 rounded bg-hover", WIDTHS[line % WIDTHS.length])} />
      ))}
    </div>
  );
}
