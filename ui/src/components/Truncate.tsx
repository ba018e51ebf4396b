import { cn } from "@/lib/cn";

/** One line that ends in an ellipsis, on the left where it reads from the right; hovering shows the whole text. */
export function Truncate({ className, children }: { className?: string; children: string }) {
  return (
    <span dir="auto" title={children} className={cn("block min-w-0 truncate", className)}>
      {children}
    </span>
  );
}
