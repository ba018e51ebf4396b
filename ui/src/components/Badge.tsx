import type { ReactNode } from "react";
import { cn } from "@/lib/cn";
import { TINTS, type Tone } from "./tones";

interface BadgeProps {
  tone?: Tone;
  /** Marks a status, as against a plain tag. */
  dot?: boolean;
  className?: string;
  children: ReactNode;
}

export function Badge({ tone = "neutral", dot, className, children }: BadgeProps) {
  return (
    <span
      className={cn(
        "inline-flex h-5 max-w-full shrink-0 items-center gap-1.5 rounded px-1.5 text-xs font-medium",
        TINTS[tone],
        className,
      )}
    >
      {dot && <span aria-hidden className="size-1.5 shrink-0 rounded-full bg-current" />}
      <span dir="auto" className="truncate" title={typeof children === "string" ? children : undefined}>
        {children}
      </span>
    </span>
  );
}
