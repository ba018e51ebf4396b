import { Link } from "@tanstack/react-router";
import type { HistoryEntry } from "@/api";
import { Badge } from "@/components/Badge";
import { PendingMark } from "@/components/PendingMark";
import { Truncate } from "@/components/Truncate";
import { formatDateTime, formatRelative } from "@/lib/dates";

/** What was done, to whose license, by whom, when and why. `subject` is off on the license's own page. */
export function EntryHeading({ entry, subject = true }: { entry: HistoryEntry; subject?: boolean }) {
  // An erased entry still has its license, but no longer says whose that was.
  const name = entry.subject ?? (entry.license && "Open license");
  const whose = subject && name && <Truncate>{name}</Truncate>;
  return (
    <div className="min-w-0">
      <div className="flex items-start gap-2">
        <p className="min-w-0 font-medium wrap-anywhere">{entry.summary}</p>
        {entry.batch && <Badge>Bulk</Badge>}
        {entry.pending && <PendingMark />}
      </div>
      <div className="flex items-baseline gap-1.5 text-xs/5 text-muted">
        {whose && entry.license ? (
          <Link to="/licenses/$id" params={{ id: entry.license }} className="link min-w-0">
            {whose}
          </Link>
        ) : (
          whose
        )}
        {whose && <span aria-hidden>·</span>}
        <Truncate className="max-w-40 shrink-0">{entry.actor}</Truncate>
        <span aria-hidden>·</span>
        <time dateTime={entry.at} title={formatDateTime(entry.at)} className="shrink-0 normal-nums">
          {formatRelative(entry.at)}
        </time>
      </div>
      {entry.reapplied_by && (
        <p className="text-xs/5 wrap-anywhere text-muted">
          Re-applied by {entry.reapplied_by} after the server was restored
        </p>
      )}
      {entry.reason && <p className="text-xs/5 wrap-anywhere text-muted">Reason: {entry.reason}</p>}
    </div>
  );
}
