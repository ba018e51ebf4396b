import { createContext, use, useId, type ReactNode } from "react";
import { cn } from "@/lib/cn";

interface ControlAttributes {
  id?: string;
  "aria-describedby"?: string;
  "aria-invalid"?: boolean;
}

const FieldContext = createContext<ControlAttributes>({});

/** What a control spreads on itself to be tied to the label, hint and error of the Field around it. */
export function useFieldControl(): ControlAttributes {
  return use(FieldContext);
}

interface FieldProps {
  label: string;
  hint?: ReactNode;
  error?: string;
  optional?: boolean;
  className?: string;
  children: ReactNode;
}

export function Field({ label, hint, error, optional, className, children }: FieldProps) {
  const id = useId();
  const noteId = error || hint ? `${id}-note` : undefined;
  return (
    <div className={cn("flex min-w-0 flex-col gap-1", className)}>
      <div className="flex items-baseline justify-between gap-2">
        <label htmlFor={id} className="font-medium">
          {label}
        </label>
        {optional && <span className="text-xs text-muted">Optional</span>}
      </div>
      <FieldContext value={{ id, "aria-describedby": noteId, "aria-invalid": Boolean(error) }}>{children}</FieldContext>
      {error && (
        <p id={noteId} role="alert" className="text-xs wrap-anywhere text-danger">
          {error}
        </p>
      )}
      {!error && hint && (
        <p id={noteId} className="text-xs wrap-anywhere text-muted">
          {hint}
        </p>
      )}
    </div>
  );
}
