import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { useState, type ReactNode } from "react";
import { cn } from "@/lib/cn";
import { Button } from "./Button";

const WIDTHS = { sm: "w-104", md: "w-130", lg: "w-180" };
const FIRST_FIELD = ":is(input:not([type=radio], [aria-hidden]), input:checked, select, textarea):enabled";

export interface DialogFrameProps {
  title: string;
  description?: ReactNode;
  size?: keyof typeof WIDTHS;
  onClose: () => void;
  children?: ReactNode;
}

/** The modal shell under Dialog and FormDialog. It is open while it is mounted, so each opening starts afresh. */
export function DialogFrame({ title, description, size = "md", onClose, children }: DialogFrameProps) {
  const [opener] = useState(() => document.activeElement);
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        {/* Anchored at the top, so that the fields hold still while a preview grows below them. */}
        <Radix.Overlay className="fixed inset-0 z-40 flex items-start justify-center bg-overlay px-6 pt-[8vh] pb-6">
          <Radix.Content
            {...(description ? {} : { "aria-describedby": undefined })}
            onOpenAutoFocus={focusFirstField}
            onCloseAutoFocus={(event) => {
              event.preventDefault();
              returnFocus(opener);
            }}
            // A stray click must not throw away what was typed.
            onInteractOutside={(event) => event.preventDefault()}
            className={cn(
              "relative flex max-h-full max-w-full flex-col rounded-xl border bg-raised shadow-float outline-none",
              WIDTHS[size],
            )}
          >
            <div className="shrink-0 pt-4 pr-12 pb-2 pl-5 wrap-anywhere">
              <Radix.Title className="text-base font-semibold">{title}</Radix.Title>
              {description && <Radix.Description className="mt-0.5 text-muted">{description}</Radix.Description>}
            </div>
            {children}
            <Button
              variant="ghost"
              size="sm"
              icon={X}
              aria-label="Close dialog"
              onClick={onClose}
              className="absolute top-4 right-4 w-6 px-0"
            />
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

let earlierOpener: Element | null = null;

/** A dialog that took another's place was opened from inside it, so focus goes back to where that one came from. */
function returnFocus(opener: Element | null): void {
  const target = opener?.isConnected && opener !== document.body ? opener : earlierOpener;
  const replaced = document.activeElement !== document.body;
  earlierOpener = replaced ? target : null;
  if (!replaced && target instanceof HTMLElement) target.focus();
}

function focusFirstField(event: Event): void {
  if (!(event.target instanceof HTMLElement)) return;
  event.preventDefault();
  const dialog = event.target;
  const first =
    dialog.querySelector<HTMLElement>(FIRST_FIELD) ?? dialog.querySelector<HTMLElement>("[type=submit]:enabled");
  (first ?? dialog).focus();
}

export function DialogBody({ children }: { children: ReactNode }) {
  return (
    // Focusable, so that a long body with no field in it can be scrolled by keyboard.
    <div
      tabIndex={0}
      className="relative flex min-h-0 flex-col gap-3.5 overflow-y-auto px-5 pt-2 pb-5 -outline-offset-2 *:shrink-0"
    >
      {children}
    </div>
  );
}

export function DialogFooter({ children }: { children: ReactNode }) {
  return <div className="flex shrink-0 items-center justify-end gap-2 border-t px-5 py-3">{children}</div>;
}
