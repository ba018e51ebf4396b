import type { ReactNode } from "react";
import { cn } from "@/lib/cn";

/** What scrolls under a screen's header. Focusable, so that it scrolls by keyboard where it holds no control. */
export function ScreenBody({ className, children }: { className?: string; children: ReactNode }) {
  return (
    <div tabIndex={0} className="relative min-h-0 flex-1 overflow-y-auto -outline-offset-2">
      <div className={cn("mx-auto flex min-h-full max-w-6xl flex-col gap-5 p-5", className)}>{children}</div>
    </div>
  );
}
