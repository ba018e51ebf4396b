import { KeyRound, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Card } from "@/components/Card";
import { cn } from "@/lib/cn";
import { TINTS, type Tone } from "@/components/tones";

interface WelcomeProps {
  title: string;
  description: string;
  icon?: LucideIcon;
  tone?: Tone;
  footer?: ReactNode;
  children: ReactNode;
}

/** The whole window, while there is no workspace to show. */
export function Welcome({
  title,
  description,
  icon: Icon = KeyRound,
  tone = "accent",
  footer,
  children,
}: WelcomeProps) {
  return (
    <main className="flex h-full overflow-y-auto bg-canvas p-6">
      <div className="m-auto flex w-140 max-w-full flex-col gap-4">
        <header className="flex items-center gap-3.5">
          <div className={cn("rounded-xl p-3", TINTS[tone])}>
            <Icon aria-hidden className="size-6" />
          </div>
          <div>
            <h1 className="text-xl font-semibold">{title}</h1>
            <p className="text-muted">{description}</p>
          </div>
        </header>
        <Card className="rounded-xl p-5 shadow-control">{children}</Card>
        {footer && <p className="text-center text-xs wrap-anywhere text-muted">{footer}</p>}
      </div>
    </main>
  );
}
