import { Fragment, type ReactNode } from "react";
import { cn } from "@/lib/cn";

interface DescriptionListProps {
  /** False entries are skipped, so that rows can be conditional. */
  items: readonly ({ label: string; value: ReactNode } | false)[];
  className?: string;
}

export function DescriptionList({ items, className }: DescriptionListProps) {
  return (
    <dl className={cn("grid grid-cols-[8rem_minmax(0,1fr)] items-baseline gap-x-4 gap-y-1.5 wrap-anywhere", className)}>
      {items
        .filter((item) => item !== false)
        .map(({ label, value }) => (
          <Fragment key={label}>
            <dt className="text-muted">{label}</dt>
            <dd>{value ?? <span className="text-muted">—</span>}</dd>
          </Fragment>
        ))}
    </dl>
  );
}
