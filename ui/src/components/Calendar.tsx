import { ChevronLeft, ChevronRight } from "lucide-react";
import { DayPicker, type ChevronProps } from "react-day-picker";
import { formatDate } from "@/lib/dates";

const STEP = "flex size-7 items-center justify-center rounded-md text-muted hover:bg-hover hover:text-fg";
const CLASSES = {
  months: "relative",
  nav: "absolute top-0 right-0 flex",
  button_previous: STEP,
  button_next: STEP,
  month_caption: "flex h-7 items-center px-2 font-medium",
  weekday: "h-7 text-xs font-normal text-muted",
  day: "p-0",
  day_button: "size-8 rounded-md hover:bg-hover",
  today: "font-semibold text-accent-fg",
  outside: "text-muted",
  selected: "*:bg-accent! *:text-white",
};

const isoTime = (day: Date) => new Date(day.getTime()).toISOString();

function Chevron({ orientation }: ChevronProps) {
  return orientation === "left" ? <ChevronLeft aria-hidden /> : <ChevronRight aria-hidden />;
}

/** A month in UTC. Arrows move by day and week, Page Up and Down by month, with Shift by year. */
export function Calendar({ time, onPick }: { time?: string | null; onPick: (time: string) => void }) {
  const selected = time ? new Date(time) : undefined;
  return (
    <DayPicker
      mode="single"
      required
      fixedWeeks
      showOutsideDays
      timeZone="UTC"
      weekStartsOn={1}
      selected={selected}
      defaultMonth={selected}
      onSelect={(day) => onPick(isoTime(day))}
      labels={{ labelDayButton: (day) => formatDate(isoTime(day)) }}
      classNames={CLASSES}
      components={{ Chevron }}
    />
  );
}
