import { Tabs as Radix } from "radix-ui";
import type { ReactNode } from "react";
import { cn } from "@/lib/cn";
import { formatCount } from "@/lib/words";

interface TabsProps<Value extends string> {
  label: string;
  tabs: readonly { value: Value; label: string; count?: number; content: ReactNode }[];
  /** Leave out to let the tabs keep their own state. */
  value?: Value;
  onChange?: (value: Value) => void;
  className?: string;
  listClassName?: string;
  panelClassName?: string;
}

export function Tabs<Value extends string>(props: TabsProps<Value>) {
  const { label, tabs, value, onChange, className, listClassName, panelClassName } = props;
  return (
    <Radix.Root
      value={value}
      defaultValue={tabs[0]?.value}
      onValueChange={(chosen) => onChange?.(chosen as Value)}
      className={cn("flex min-h-0 min-w-0 flex-col", className)}
    >
      <Radix.List aria-label={label} className={cn("flex shrink-0 gap-5 border-b", listClassName)}>
        {tabs.map((tab) => (
          <Radix.Trigger
            key={tab.value}
            value={tab.value}
            className="-mb-px h-9 border-b-2 border-transparent font-medium whitespace-nowrap text-muted hover:text-fg aria-selected:border-accent aria-selected:text-fg"
          >
            {tab.label}
            {tab.count !== undefined && (
              <span aria-hidden className="ml-1.5 rounded-full bg-subtle px-1.5 py-px text-xs text-muted tabular-nums">
                {formatCount(tab.count)}
              </span>
            )}
          </Radix.Trigger>
        ))}
      </Radix.List>
      {tabs.map((tab) => (
        <Radix.Content
          key={tab.value}
          value={tab.value}
          className={cn("min-h-0 flex-1 pt-4 -outline-offset-2", panelClassName)}
        >
          {tab.content}
        </Radix.Content>
      ))}
    </Radix.Root>
  );
}
