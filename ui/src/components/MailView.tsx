import type { Template } from "@/api";
import { cn } from "@/lib/cn";

/** A mail as its reader gets it. Focusable, so that a long one scrolls by keyboard. */
export function MailView({ subject, body, className }: Template & { className?: string }) {
  return (
    <div
      role="group"
      aria-label="Message"
      tabIndex={0}
      className={cn("overflow-y-auto rounded-lg border bg-canvas wrap-anywhere", className)}
    >
      <p className="border-b px-3 py-1.5 font-medium">{subject}</p>
      <p className="px-3 py-2 whitespace-pre-wrap">{body.trimEnd()}</p>
    </div>
  );
}
