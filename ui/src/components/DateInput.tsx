import { CalendarDays } from "lucide-react";
import type { ComponentProps } from "react";
import { Input } from "./Input";

/** A text field, because WebKit's date control shows today's date while it is empty, and cannot be pasted into. */
export function DateInput(props: Omit<ComponentProps<typeof Input>, "type">) {
  return <Input icon={CalendarDays} placeholder="YYYY-MM-DD" {...props} />;
}
