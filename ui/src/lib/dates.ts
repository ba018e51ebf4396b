// Licenses end at a UTC instant, so every desk shows UTC: two colleagues must read the same expiry date.

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const relative = new Intl.RelativeTimeFormat("en", { numeric: "auto" });

/** Text that is no time is shown as it came, rather than as "Invalid Date". */
function formatting(time: string, format: (date: Date) => string): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? time : format(date);
}

/** "5 Mar 2027" */
export function formatDate(time: string): string {
  return formatting(time, (date) => [date.getUTCDate(), MONTHS[date.getUTCMonth()], date.getUTCFullYear()].join(" "));
}

/** "5 Mar 2027, 14:30 UTC" */
export function formatDateTime(time: string): string {
  return formatting(time, (date) => `${formatDate(time)}, ${date.toISOString().slice(11, 16)} UTC`);
}

/**
 * A sentence of the host's, with its dates written as the window writes them. Not for customers' own text.
 * What it quotes stays, and so does an example of what to type, which follows "like".
 */
export function withDates(sentence: string): string {
  const dates =
    /(?<![\w.@/"-]|\blike )(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::\d\d(?:\.\d+)?)?(?:Z| UTC))?(?![\w@/-]|\.\w)/g;
  return sentence.replace(dates, (found, day: string, time?: string) => {
    if (Number.isNaN(Date.parse(day))) return found;
    return time ? formatDateTime(`${day}T${time}Z`) : formatDate(day);
  });
}

/** "2027-03-05", as a date field holds it. */
export function toDateInput(time: string): string {
  return formatting(time, (date) => date.toISOString().slice(0, 10));
}

/** Calendar days in UTC; negative for the past. */
export function daysUntil(time: string, now = new Date()): number {
  return Math.floor(Date.parse(time) / DAY) - Math.floor(now.getTime() / DAY);
}

/** "just now", "3 hours ago", "in 12 days" */
export function formatRelative(time: string, now = new Date()): string {
  return formatting(time, (date) => {
    const ahead = date.getTime() - now.getTime();
    if (Math.abs(ahead) < MINUTE) return "just now";
    if (Math.abs(ahead) < HOUR) return relative.format(Math.trunc(ahead / MINUTE), "minute");
    if (Math.abs(ahead) < DAY) return relative.format(Math.trunc(ahead / HOUR), "hour");
    const days = daysUntil(time, now);
    if (Math.abs(days) < 60) return relative.format(days, "day");
    const months = Math.round(days / 30.44);
    if (Math.abs(months) < 24) return relative.format(months, "month");
    return relative.format(Math.trunc(months / 12), "year");
  });
}
