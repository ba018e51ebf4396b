import { cn } from "@/lib/cn";
import { hotkeyLabels } from "@/lib/hotkeys";

/** Hidden from assistive technology, so that it stays out of the name of the button it sits in. */
export function Kbd({ keys, className }: { keys: string; className?: string }) {
  return (
    <span aria-hidden className={cn("inline-flex shrink-0 gap-0.5", className)}>
      {hotkeyLabels(keys).map((label) => (
        <kbd
          key={label}
          className="min-w-4.5 rounded border bg-subtle px-1 text-center font-sans text-[11px]/4 font-medium text-muted"
        >
          {label}
        </kbd>
      ))}
    </span>
  );
}
