import { Undo2 } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { HistoryEntry } from "@/api";
import { Button } from "@/components/Button";
import { formatDate, formatDateTime } from "@/lib/dates";
import { sentence } from "@/lib/sentence";
import { useWorkspace, whoMay } from "@/shell/workspace";
import { Differences } from "./Differences";
import { bulkTitle, EntryHeading, type EntriesOf } from "./EntryHeading";
import { UndoDialog } from "./UndoDialog";

export interface EntryListProps {
  label: string;
  entries: readonly HistoryEntry[];
  /** What they all belong to. The list then has no column of times. */
  of?: EntriesOf;
  /** With this, an entry that stands for a bulk change is shown as that whole change, above what this gives. */
  unfold?: (entry: HistoryEntry) => ReactNode;
}

export function EntryList({ label, entries, of, unfold }: EntryListProps) {
  const [undoing, setUndoing] = useState<HistoryEntry | null>(null);
  const { permissions } = useWorkspace();
  const isWhole = (entry: HistoryEntry) => Boolean(unfold && entry.bulk);
  function denied({ subject }: HistoryEntry) {
    const needs = subject === null ? "administer" : "edit_licenses";
    return permissions.includes(needs) ? undefined : whoMay(needs);
  }

  return (
    <>
      <ol aria-label={label}>
        {entries.map((entry, index) => (
          <li key={entry.id} className="flex gap-3 pb-3.5 last:pb-0">
            {!of && <When at={entry.at} previous={entries[index - 1]?.at} />}
            <div aria-hidden className="flex flex-col items-center pt-1.5">
              <span className="size-2 rounded-full border-2 border-control" />
              {index < entries.length - 1 && <span className="mt-1.5 -mb-3.5 w-px flex-1 bg-line" />}
            </div>
            <div className="min-w-0 flex-1">
              <div className="flex justify-between gap-3">
                <EntryHeading entry={entry} of={of} whole={isWhole(entry)} />
                {entry.undoable && (
                  <Button
                    size="sm"
                    variant="ghost"
                    icon={Undo2}
                    denied={denied(entry)}
                    aria-label={`Undo: ${isWhole(entry) ? bulkTitle(entry) : sentence(entry.summary)}`}
                    className="-mt-0.5"
                    onClick={() => setUndoing(entry)}
                  >
                    Undo
                  </Button>
                )}
              </div>
              {isWhole(entry) ? unfold?.(entry) : <Differences differences={entry.differences} most={3} />}
            </div>
          </li>
        ))}
      </ol>
      {undoing && <UndoDialog entry={undoing} whole={isWhole(undoing)} onClose={() => setUndoing(null)} />}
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
