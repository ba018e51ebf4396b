import { useId, type ReactNode } from "react";
import { cn } from "@/lib/cn";

interface RadioCardsProps<Value extends string> {
  label: string;
  value: Value | null;
  onChange: (value: Value) => void;
  options: readonly { value: Value; label: string; description?: ReactNode; aside?: ReactNode; disabled?: boolean }[];
  columns?: 1 | 2 | 3;
  error?: string;
}

const COLUMNS = { 1: "grid-cols-1", 2: "grid-cols-2", 3: "grid-cols-3" };

export function RadioCards<Value extends string>({
  label,
  value,
  onChange,
  options,
  columns = 1,
  error,
}: RadioCardsProps<Value>) {
  const name = useId();
  return (
    <fieldset className="min-w-0">
      <legend className="mb-1 font-medium">{label}</legend>
      <div className={cn("grid gap-2", COLUMNS[columns])}>
        {options.map((option, index) => (
          <label
            key={option.value}
            className="flex items-start gap-2.5 rounded-lg border border-line-strong px-3 py-2 hover:bg-subtle has-checked:border-accent has-checked:bg-accent-soft has-disabled:opacity-60"
          >
            <input
              type="radio"
              name={name}
              aria-label={option.label}
              aria-describedby={`${name}-${index}-aside ${name}-${index}`}
              checked={option.value === value}
              disabled={option.disabled}
              onChange={() => onChange(option.value)}
              className="mt-0.5 size-4 shrink-0 appearance-none rounded-full border border-control bg-surface checked:border-5 checked:border-accent checked:bg-white"
            />
            <span className="min-w-0 flex-1 wrap-anywhere">
              <span className="flex flex-wrap justify-between gap-x-2 font-medium">
                {option.label}
                <span id={`${name}-${index}-aside`} className="tabular-nums">
                  {option.aside}
                </span>
              </span>
              <span id={`${name}-${index}`} className="block text-xs text-muted">
                {option.description}
              </span>
            </span>
          </label>
        ))}
      </div>
      {error && (
        <p role="alert" className="mt-1 text-xs text-danger">
          {error}
        </p>
      )}
    </fieldset>
  );
}
