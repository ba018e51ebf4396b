import type { LucideIcon } from "lucide-react";
import { cn } from "@/lib/cn";
import { Button, type ButtonProps } from "./Button";
import { Tooltip } from "./Tooltip";

interface IconButtonProps extends Omit<ButtonProps, "children"> {
  icon: LucideIcon;
  /** Both the accessible name and the tooltip. */
  label: string;
  /** Shown in the tooltip; bind it with `useHotkey`. */
  hotkey?: string;
}

export function IconButton({ label, hotkey, variant = "ghost", size = "md", className, ...rest }: IconButtonProps) {
  const button = (
    <Button
      aria-label={label}
      variant={variant}
      size={size}
      className={cn("px-0", size === "sm" ? "w-6" : "w-8", className)}
      {...rest}
    />
  );
  // A denied button has a tooltip of its own.
  return rest.denied ? (
    button
  ) : (
    <Tooltip label={label} hotkey={hotkey}>
      {button}
    </Tooltip>
  );
}
