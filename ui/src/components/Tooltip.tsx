import { Tooltip as Radix } from "radix-ui";
import type { ReactElement } from "react";
import { Kbd } from "./Kbd";

interface TooltipProps {
  label: string;
  hotkey?: string;
  children: ReactElement;
}

export function Tooltip({ label, hotkey, children }: TooltipProps) {
  return (
    <Radix.Provider delayDuration={400} disableHoverableContent>
      <Radix.Root>
        <Radix.Trigger asChild>{children}</Radix.Trigger>
        <Radix.Portal>
          <section aria-label="Tip">
            <Radix.Content
              sideOffset={6}
              collisionPadding={8}
              className="z-60 flex max-w-72 items-center gap-2 rounded-md border bg-raised px-2 py-1 text-xs shadow-float"
            >
              {label}
              {hotkey && <Kbd keys={hotkey} />}
            </Radix.Content>
          </section>
        </Radix.Portal>
      </Radix.Root>
    </Radix.Provider>
  );
}
