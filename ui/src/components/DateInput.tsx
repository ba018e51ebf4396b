import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { CalendarDays } from "lucide-react";
import { Popover } from "radix-ui";
import { useId, useRef, useState, type ComponentProps } from "react";
import { cn } from "@/lib/cn";
import { formatDate, formatRelative } from "@/lib/dates";
import { Button } from "./Button";
import { Calendar } from "./Calendar";
import { useFieldControl } from "./Field";
import { Input } from "./Input";
import { typedDate } from "./typedDate";

interface DateInputProps extends Omit<ComponentProps<typeof Input>, "type"> {
  /** Shown until the text reads as a date, and then that date is. */
  hint?: string;
}

/**
 * Takes "30 days" or "20 Jan 2027" and says what that means; its button, or ↓, opens a calendar. It is a text field,
 * because WebKit's date control shows today's date while it is empty, and cannot be pasted into.
 */
export function DateInput({ hint, className, ...input }: DateInputProps) {
  const [noteId, field] = [useId(), useFieldControl()];
  const box = useRef<HTMLDivElement>(null);
  const [picking, setPicking] = useState(false);
  const [typed, setTyped] = useState(input.defaultValue);
  const text = String(input.value ?? typed ?? "");
  const read = useQuery({ ...typedDate(text), placeholderData: keepPreviousData });
  const time = text.trim() && !read.isError ? read.data : undefined;
  const meaning = time ? `${formatDate(time)}, ${formatRelative(time)}` : time === null && "No end date";
  const note = meaning || hint;
  const element = () => box.current?.querySelector("input");

  // As if it were typed, so that the owner's `onChange` gets a real event.
  function pick(day: string) {
    Reflect.set(HTMLInputElement.prototype, "value", formatDate(day), element());
    element()?.dispatchEvent(new Event("input", { bubbles: true }));
    setPicking(false);
  }

  return (
    <div className={cn("flex min-w-0 flex-col gap-1", className)}>
      <Popover.Root open={picking} onOpenChange={setPicking}>
        <div ref={box} className="relative">
          <Input
            placeholder="Date, or “30 days”"
            aria-describedby={[field["aria-describedby"], note && noteId].filter(Boolean).join(" ") || undefined}
            {...input}
            className="[&_input]:pr-8"
            onChange={(event) => {
              setTyped(event.target.value);
              input.onChange?.(event);
            }}
            onKeyDown={(event) => {
              if (event.key === "ArrowDown") setPicking(true);
              input.onKeyDown?.(event);
            }}
          />
          <Popover.Trigger asChild>
            <Button
              size="sm"
              variant="ghost"
              icon={CalendarDays}
              aria-label="Pick a date"
              disabled={input.disabled}
              className="absolute top-1 right-1 w-6 px-0"
            />
          </Popover.Trigger>
        </div>
        <Popover.Portal>
          <Popover.Content
            aria-label="Calendar"
            align="end"
            sideOffset={8}
            collisionPadding={8}
            onOpenAutoFocus={focusDay}
            onCloseAutoFocus={(event) => {
              event.preventDefault();
              // A click in another field has moved the focus on purpose.
              if (document.activeElement?.matches("input, select, textarea") !== true) element()?.focus();
            }}
            className="z-50 rounded-lg border bg-raised p-2 shadow-float outline-none"
          >
            <Calendar time={time} onPick={pick} />
          </Popover.Content>
        </Popover.Portal>
      </Popover.Root>
      <p id={noteId} aria-live="polite" className="text-xs wrap-anywhere text-muted empty:hidden">
        {note}
      </p>
    </div>
  );
}

/** The calendar's own `autoFocus` comes too early: a dialog around the field would take the focus back. */
function focusDay(event: Event): void {
  if (!(event.target instanceof HTMLElement)) return;
  event.preventDefault();
  event.target.querySelector<HTMLElement>("[role=grid] [tabindex='0']")?.focus();
}
