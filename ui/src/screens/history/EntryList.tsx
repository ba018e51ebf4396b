import { Undo2 } from "lucide-react";
import { useState } from "react";
import type { HistoryEntry } from "@/api";
import { Button } from "@/components/Button";
import { formatDate, formatDateTime } from "@/lib/dates";
import { useWorkspace } from "@/shell/workspace";
import { Differences } from "./Differences";
import { EntryHeading } from "./EntryHeading";
import { UndoDialog } from "./UndoDialog";

interface EntryListProps {
  label: string;
  entries: readonly HistoryEntry[];
  /** For one license's page: no column of times, and no link back to the license. */
  compact?: boolean;
}

export function EntryList({ label, entries, compact = false }: EntryListProps) {
  const [undoing, setUndoing] = useState<HistoryEntry | null>(null);
  const { permissions } = useWorkspace();
  const mayUndo = (entry: HistoryEntry) =>
    entry.undoable && permissions.includes(entry.subject === null ? "administer" : "edit_licenses");

  return (
    <>
      <ol aria-label={label}>
        {entries.map((entry, index) => (
          <li key={entry.id} className="group flex gap-3">
            {!compact && <When at={entry.at} previous={entries[index - 1]?.at} />}
            <div aria-hidden className="flex flex-col items-center pt-1.5">
              <span className="size-2 rounded-full border-2 border-control" />
              <span className="mt-1.5 w-px flex-1 bg-line group-last:hidden" />
            </div>
            <div className="min-w-0 flex-1 pb-3.5 group-last:pb-0">
              <EntryHeading entry={entry} subject={!compact} />
              <Differences differences={entry.differences} most={3} />
            </div>
            {mayUndo(entry) && (
              <Button
                size="sm"
                variant="ghost"
                icon={Undo2}
                aria-label={`Undo: ${entry.summary}`}
                className="-mt-0.5"
                onClick={() => setUndoing(entry)}
              >
                Undo
              </Button>
            )}
          </li>
        ))}
      </ol>
      {undoing && <UndoDialog entry={undoing} onClose={() => setUndoing(null)} />}
    </>
  );
}

/** The date stands only where it changes, so that days can be told apart at a glance. */
function When({ at, previous }: { at: string; previous?: string }) {
  const [date, time] = formatDateTime(at).split(", ");
  return (
    <p className="flex w-38 shrink-0 justify-between text-xs/5 tabular-nums">
      <span className="font-medium">{!(previous && formatDate(previous) === date) && date}</span>
      <span className="text-muted">{time}</span>
    </p>
  );
}
