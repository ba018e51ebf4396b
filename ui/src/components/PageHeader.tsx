import type { ReactNode } from "react";
import { Truncate } from "./Truncate";

interface PageHeaderProps {
  title: string;
  /** Beside the title: a count or a status. */
  meta?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  /** 2 for a record shown beside its list. */
  level?: 1 | 2;
}

export function PageHeader({ title, meta, description, actions, level = 1 }: PageHeaderProps) {
  const Heading = `h${level}` as const;
  return (
    <header className="flex min-h-13 shrink-0 items-center justify-between gap-4 border-b px-5 py-2">
      <div className="min-w-0">
        <div className="flex items-center gap-2">
          <Heading className="min-w-0 text-base font-semibold">
            <Truncate>{title}</Truncate>
          </Heading>
          {meta != null && <div className="flex shrink-0 items-center gap-2 text-muted tabular-nums">{meta}</div>}
        </div>
        {description && <div className="wrap-anywhere text-muted">{description}</div>}
      </div>
      {actions && <div className="flex shrink-0 items-center gap-2">{actions}</div>}
    </header>
  );
}
