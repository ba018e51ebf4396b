import { formatDateTime, formatRelative } from "@/lib/dates";

/** "3 hours ago"; hovering shows the exact time. */
export function When({ time }: { time: string }) {
  return (
    <time dateTime={time} title={formatDateTime(time)} className="text-muted">
      {formatRelative(time)}
    </time>
  );
}
