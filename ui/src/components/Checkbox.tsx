import { Check, Minus } from "lucide-react";
import { useId, type ComponentProps } from "react";
import { cn } from "@/lib/cn";

interface CheckboxProps extends Omit<ComponentProps<"input">, "type"> {
  label: string;
  hint?: string;
  /** For a table cell, where the row already says what is chosen. */
  hideLabel?: boolean;
  indeterminate?: boolean;
}

export function Checkbox({ label, hint, hideLabel, indeterminate = false, className, ...rest }: CheckboxProps) {
  const hintId = useId();
  const Mark = indeterminate ? Minus : Check;
  return (
    <label className={cn("inline-flex min-w-0 items-start gap-2 has-disabled:opacity-60", className)}>
      <span
        className="relative my-0.5 flex size-4 shrink-0"
        // The mixed state has no attribute, and the input's own ref belongs to the caller.
        ref={(box) => {
          const input = box?.querySelector("input");
          if (input) input.indeterminate = indeterminate;
        }}
      >
        <input
          type="checkbox"
          aria-label={label}
          aria-describedby={hint && !hideLabel ? hintId : undefined}
          className="peer size-4 appearance-none rounded border border-control bg-surface checked:border-accent checked:bg-accent indeterminate:border-accent indeterminate:bg-accent"
          {...rest}
        />
        <Mark
          aria-hidden
          className="pointer-events-none invisible absolute inset-0.5 size-3 stroke-3 text-white peer-checked:visible peer-indeterminate:visible"
        />
      </span>
      {!hideLabel && (
        <span className="min-w-0 wrap-anywhere">
          {label}
          {hint && (
            <span id={hintId} className="block text-xs text-muted">
              {hint}
            </span>
          )}
        </span>
      )}
    </label>
  );
}
