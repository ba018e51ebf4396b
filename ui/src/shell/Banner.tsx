import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { TINTS, type Tone } from "@/components/tones";
import { cn } from "@/lib/cn";

interface BannerProps {
  tone: Tone;
  icon: LucideIcon;
  action: ReactNode;
  children: ReactNode;
}

/** A slim notice across the top of every screen. */
export function Banner({ tone, icon: Icon, action, children }: BannerProps) {
  return (
    <div role="note" className={cn("flex min-h-9 items-center gap-2 border-b px-5 py-1", TINTS[tone])}>
      <Icon aria-hidden />
      <p className="min-w-0 flex-1 text-fg">{children}</p>
      {action}
    </div>
  );
}
