import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";
import { cn } from "@/lib/cn";
import { Tooltip } from "./Tooltip";

const VARIANTS = {
  primary: "bg-accent text-white shadow-control enabled:hover:bg-accent-hover",
  secondary: "border border-line-strong bg-raised text-fg shadow-control enabled:hover:bg-subtle",
  ghost: "text-muted enabled:hover:bg-hover enabled:hover:text-fg aria-expanded:bg-hover",
  danger: "bg-danger-solid text-white shadow-control enabled:hover:bg-danger-hover",
};

const SIZES = { sm: "h-6 gap-1 px-2 text-xs [&>svg]:size-3.5", md: "h-8 gap-1.5 px-3" };

export interface ButtonProps extends ComponentProps<"button"> {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
  icon?: LucideIcon;
  /** Ignores presses but, unlike `disabled`, keeps the keyboard focus. */
  busy?: boolean;
  /** Who may, where this user may not. The button looks disabled, and says this on hover and on focus. */
  denied?: string;
}

export function Button({
  variant = "secondary",
  size = "md",
  icon: Icon,
  busy = false,
  denied,
  className,
  children,
  onClick,
  ...rest
}: ButtonProps) {
  const inert = busy || denied !== undefined;
  const button = (
    <button
      type="button"
      aria-disabled={inert || undefined}
      aria-description={denied}
      aria-busy={busy || undefined}
      onClick={inert ? (event) => event.preventDefault() : onClick}
      className={cn(
        "inline-flex shrink-0 items-center justify-center rounded-md font-medium whitespace-nowrap select-none disabled:opacity-50",
        VARIANTS[variant],
        SIZES[size],
        denied && "cursor-not-allowed opacity-50",
        className,
      )}
      {...rest}
    >
      {busy ? <LoaderCircle aria-hidden className="motion-safe:animate-spin" /> : Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
  return denied ? <Tooltip label={denied}>{button}</Tooltip> : button;
}
