import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { TINTS } from "@/components/tones";
import { cn } from "@/lib/cn";

interface StepsProps {
  label: string;
  steps: readonly { title: string; text: ReactNode; action?: ReactNode }[];
  /** The steps before this one are done. */
  current: number;
}

export function Steps({ label, steps, current }: StepsProps) {
  return (
    <ol aria-label={label} className="grid auto-cols-fr grid-flow-col divide-x rounded-lg border">
      {steps.map(({ title, text, action }, index) => (
        <li key={title} aria-current={index === current && "step"} className="flex min-w-0 flex-col gap-1.5 p-3">
          <p className="flex items-center gap-2 font-medium">
            <span
              className={cn(
                "flex size-5 shrink-0 items-center justify-center rounded-full text-xs",
                index === current ? "bg-accent text-white" : TINTS[index < current ? "success" : "neutral"],
              )}
            >
              {index < current ? <Check role="img" aria-label="Done" className="size-3" /> : index + 1}
            </span>
            {title}
          </p>
          <p className="flex-1 wrap-anywhere text-muted">{text}</p>
          {action && <div className="mt-1">{action}</div>}
        </li>
      ))}
    </ol>
  );
}
