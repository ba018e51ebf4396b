import type { LucideIcon } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import { useRef, type ReactElement } from "react";
import { cn } from "@/lib/cn";
import { Kbd } from "./Kbd";

export interface MenuItem {
  label: string;
  onSelect: () => void;
  icon?: LucideIcon;
  hotkey?: string;
  danger?: boolean;
  disabled?: boolean;
  /** Who may, where this user may not. */
  denied?: string;
}

interface MenuProps {
  trigger: ReactElement;
  /** False entries are skipped, so that items can be conditional. */
  items: readonly (MenuItem | "separator" | false)[];
  align?: "start" | "end";
}

export function Menu({ trigger, items, align = "end" }: MenuProps) {
  const chosen = useRef<MenuItem>(null);
  // Runs once focus is back on the trigger, so that a dialog opened from here knows where to return it.
  const runChosen = () => {
    const item = chosen.current;
    chosen.current = null;
    if (item) queueMicrotask(item.onSelect);
  };
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <section aria-label="Menu">
          <DropdownMenu.Content
            align={align}
            sideOffset={4}
            collisionPadding={8}
            onCloseAutoFocus={runChosen}
            className="z-50 max-h-(--radix-dropdown-menu-content-available-height) max-w-80 min-w-48 overflow-y-auto rounded-lg border bg-raised p-1 shadow-float outline-none"
          >
            {items.map((item, index) =>
              item === "separator" ? (
                <DropdownMenu.Separator key={index} className="-mx-1 my-1 border-t first:hidden last:hidden" />
              ) : (
                item && (
                  <DropdownMenu.Item
                    key={index}
                    disabled={item.disabled || item.denied !== undefined}
                    onSelect={() => {
                      chosen.current = item;
                    }}
                    className={cn(
                      "flex min-h-7 items-center gap-2 rounded px-2 outline-none select-none data-disabled:text-muted data-highlighted:bg-hover",
                      item.danger && "text-danger",
                    )}
                  >
                    {item.icon && <item.icon aria-hidden className={cn(!item.danger && "text-muted")} />}
                    <span className="min-w-0 flex-1 py-1">
                      <span className={cn("block truncate", item.denied && "opacity-60")}>{item.label}</span>
                      {item.denied && <span className="block text-xs">{item.denied}</span>}
                    </span>
                    {item.hotkey && <Kbd keys={item.hotkey} />}
                  </DropdownMenu.Item>
                )
              ),
            )}
          </DropdownMenu.Content>
        </section>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
