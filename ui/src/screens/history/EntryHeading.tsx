import { Link } from "@tanstack/react-router";
import type { HistoryEntry } from "@/api";
import { Badge } from "@/components/Badge";
import { PendingMark } from "@/components/PendingMark";
import { Truncate } from "@/components/Truncate";
import { formatDateTime, formatRelative } from "@/lib/dates";
import { sentence } from "@/lib/sentence";
import { plural } from "@/lib/words";
import { LicenseLink } from "@/screens/licenses/LicenseLink";

export type EntriesOf = "license" | "customer" | "bulk change";

export function bulkTitle({ bulk }: HistoryEntry): string {
  return `Bulk change to ${plural(bulk ?? 0, "license")}`;
}

interface EntryHeadingProps {
  entry: HistoryEntry;
  /** What the page is about, and need not be said again. */
  of?: EntriesOf;
  /** The entry stands for its whole bulk change. */
  whole?: boolean;
}

/** What was done, to whose license, by whom, when and why. */
export function EntryHeading({ entry, of, whole }: EntryHeadingProps) {
  const about = !whole && subject(entry, of);
  return (
    <div className="min-w-0">
      <div className="flex items-start gap-2">
        <p className="min-w-0 font-medium wrap-anywhere">{whole ? bulkTitle(entry) : sentence(entry.summary)}</p>
        {!whole && entry.bulk && <Badge>Bulk</Badge>}
        {entry.pending && <PendingMark />}
      </div>
      {whole && <p className="wrap-anywhere">For example: {sentence(entry.summary)}</p>}
      <div className="flex items-baseline gap-1.5 text-xs/5 text-muted">
        {about}
        {about && <span aria-hidden>·</span>}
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
      {entry.reason && of !== "bulk change" && (
        <p className="text-xs/5 wrap-anywhere text-muted">
          Reason: <bdi>{entry.reason}</bdi>
        </p>
      )}
    </div>
  );
}

function subject({ subject: name, license }: HistoryEntry, of?: EntriesOf) {
  if (of === "license") return null;
  if (of === "customer") return license && <LicenseLink id={license} />;
  if (!license) return name && <Truncate>{name}</Truncate>;
  // An erased entry still has its license, but no longer says whose that was.
  return (
    <Link to="/licenses/$id" params={{ id: license }} className="link min-w-0">
      <Truncate>{name ?? "Open license"}</Truncate>
    </Link>
  );
}
