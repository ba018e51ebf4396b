import { cn } from "@/lib/cn";

/** One line that ends in an ellipsis; hovering shows the whole text. */
export function Truncate({ className, children }: { className?: string; children: string }) {
  return (
    <span title={children} className={cn("block min-w-0 truncate", className)}>
      {children}
    </span>
  );
}
