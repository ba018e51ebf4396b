import type { ComponentProps } from "react";
import { cn } from "@/lib/cn";
import { useFieldControl } from "./Field";

export function Textarea({ mono, className, ...rest }: ComponentProps<"textarea"> & { mono?: boolean }) {
  const field = useFieldControl();
  return (
    <textarea
      dir="auto"
      rows={3}
      spellCheck={!mono}
      className={cn("control resize-y py-1.5", mono && "font-mono text-xs", className)}
      {...field}
      {...rest}
    />
  );
}
