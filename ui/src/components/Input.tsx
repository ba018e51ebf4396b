import type { LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";
import { cn } from "@/lib/cn";
import { useFieldControl } from "./Field";

interface InputProps extends ComponentProps<"input"> {
  icon?: LucideIcon;
  mono?: boolean;
}

export function Input({ icon: Icon, mono, className, ...rest }: InputProps) {
  const field = useFieldControl();
  return (
    <div className={cn("relative min-w-0", className)}>
      {Icon && <Icon aria-hidden className="pointer-events-none absolute top-2 left-2.5 text-muted" />}
      <input
        dir="auto"
        autoComplete="off"
        autoCapitalize="off"
        autoCorrect="off"
        spellCheck={false}
        className={cn("control block h-8 appearance-none py-1.25", Icon && "pl-8", mono && "font-mono text-xs")}
        {...field}
        {...rest}
      />
    </div>
  );
}
