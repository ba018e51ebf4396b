import { Check, ChevronDown, Dot, X } from "lucide-react";
import type { ComponentProps } from "react";
import { Menu } from "@/components/Menu";
import { cn } from "@/lib/cn";

function Pill({ active, className, ...rest }: ComponentProps<"button"> & { active: boolean }) {
  return (
    <button
      type="button"
      className={cn(
        "inline-flex h-6 max-w-[min(100%,28rem)] items-center gap-1 rounded-full border px-2.5 text-xs font-medium [&>svg]:-mr-0.5 [&>svg]:size-3",
        active
          ? "border-transparent bg-accent-soft text-accent-fg"
          : "border-line-strong text-muted hover:bg-subtle hover:text-fg",
        className,
      )}
      {...rest}
    />
  );
}

interface ChoicePillProps<Value> {
  label: string;
  value: Value | undefined;
  options: readonly { value: Value; label: string }[];
  onChange: (value: Value | undefined) => void;
}

export function ChoicePill<Value extends string | number>({ label, value, options, onChange }: ChoicePillProps<Value>) {
  const chosen = options.find((option) => option.value === value)?.label ?? value;
  const trigger = (
    <Pill active={value !== undefined}>
      <span className="truncate">{chosen === undefined ? label : `${label}: ${chosen}`}</span>
      <ChevronDown aria-hidden />
    </Pill>
  );
  const items = [{ value: undefined, label: "Any" }, ...options].map((option) => ({
    label: option.label,
    icon: option.value === value ? Check : Dot,
    onSelect: () => onChange(option.value),
  }));
  return <Menu align="start" trigger={trigger} items={items} />;
}

export function TogglePill({ label, on, onToggle }: { label: string; on: boolean; onToggle: () => void }) {
  return (
    <Pill active={on} aria-pressed={on} onClick={onToggle}>
      <span title={label} className="truncate">
        {label}
      </span>
      {on && <X aria-hidden />}
    </Pill>
  );
}
