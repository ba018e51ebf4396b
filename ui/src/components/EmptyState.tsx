import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { cn } from "@/lib/cn";
import { TINTS, type Tone } from "./tones";

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  tone?: Tone;
  action?: ReactNode;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, tone = "neutral", action, children }: EmptyStateProps) {
  return (
    <div className="m-auto flex max-w-md flex-col items-center px-6 py-10 text-center wrap-anywhere">
      <div className={cn("mb-3 rounded-xl p-2.5", TINTS[tone])}>
        <Icon aria-hidden className="size-5" />
      </div>
      <p className="font-semibold">{title}</p>
      {children && <div className="mt-1 whitespace-pre-line text-muted">{children}</div>}
      {action && <div className="mt-4 flex gap-2">{action}</div>}
    </div>
  );
}
