import { ChevronDown } from "lucide-react";
import type { ComponentProps } from "react";
import { cn } from "@/lib/cn";
import { useFieldControl } from "./Field";

/** Native, so that type-ahead and long lists behave as they do everywhere else on the user's system. */
export function Select({ className, ...rest }: ComponentProps<"select">) {
  const field = useFieldControl();
  return (
    <div className={cn("relative min-w-0", className)}>
      <select className="control block h-8 appearance-none truncate pr-7" {...field} {...rest} />
      <ChevronDown aria-hidden className="pointer-events-none absolute top-2 right-2 text-muted" />
    </div>
  );
}
