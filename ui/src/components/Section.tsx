import { useId, type ReactNode } from "react";
import { cn } from "@/lib/cn";

interface SectionProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  level?: 2 | 3;
  className?: string;
  children: ReactNode;
}

export function Section({ title, description, actions, level = 2, className, children }: SectionProps) {
  const id = useId();
  const Heading = `h${level}` as const;
  return (
    <section aria-labelledby={id} className={cn("flex min-w-0 flex-col gap-2", className)}>
      <div className="flex min-h-6 items-center justify-between gap-3">
        <div className="min-w-0 wrap-anywhere">
          <Heading id={id} className="font-semibold">
            {title}
          </Heading>
          {description && <p className="text-muted">{description}</p>}
        </div>
        {actions && <div className="flex shrink-0 items-center gap-2">{actions}</div>}
      </div>
      {children}
    </section>
  );
}
