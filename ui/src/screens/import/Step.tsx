import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { TINTS } from "@/components/tones";
import { cn } from "@/lib/cn";

const STEPS = ["File", "Match", "Preview", "Done"] as const;

interface StepProps {
  name: (typeof STEPS)[number];
  /** A running job. It goes at the top, where no toast can cover its Stop button. */
  progress?: ReactNode;
  /** Where things stand, beside the buttons. */
  status?: string | false;
  buttons?: ReactNode;
  children: ReactNode;
}

/** One step of an import. Its buttons stay in view, however long the file's lists are. */
export function Step({ name, progress, status, buttons, children }: StepProps) {
  const at = STEPS.indexOf(name);
  const steps = (
    <ol aria-label="Steps" className="flex gap-4">
      {STEPS.map((step, index) => (
        <li
          key={step}
          aria-current={index === at ? "step" : undefined}
          className={cn("flex items-center gap-1.5", index === at ? "font-medium" : "text-muted")}
        >
          <span
            aria-hidden
            className={cn(
              "grid size-5 place-items-center rounded-full text-xs",
              TINTS[index === at ? "accent" : index < at ? "success" : "neutral"],
            )}
          >
            {index < at ? <Check className="size-3" /> : index + 1}
          </span>
          {step}
        </li>
      ))}
    </ol>
  );
  return (
    <>
      <PageHeader title="Import licenses" actions={steps} />
      {progress && <div className="shrink-0 border-b bg-canvas px-5 py-2">{progress}</div>}
      <ScreenBody className="max-w-5xl gap-4">{children}</ScreenBody>
      {buttons && (
        <div className="flex shrink-0 items-center gap-2 border-t px-5 py-3">
          {buttons}
          <p role="status" className="ml-2 min-w-0 flex-1 text-muted">
            {!progress && status}
          </p>
        </div>
      )}
    </>
  );
}
