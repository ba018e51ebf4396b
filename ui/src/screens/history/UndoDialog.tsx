import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, useJob, type HistoryEntry } from "@/api";
import { Card } from "@/components/Card";
import { FormDialog } from "@/components/FormDialog";
import { JobProgress } from "@/components/JobProgress";
import { RadioCards } from "@/components/RadioCards";
import { announceUndone } from "@/shell/announce";
import { Differences } from "./Differences";
import { EntryHeading } from "./EntryHeading";

const SKIPPED = "Licenses that were changed again since are skipped.";

interface UndoDialogProps {
  entry: HistoryEntry;
  /** The entry stands for its whole bulk change. */
  whole: boolean;
  onClose: () => void;
}

export function UndoDialog({ entry, whole, onClose }: UndoDialogProps) {
  const form = useForm();
  const job = useJob();
  const [target, setTarget] = useState((whole && entry.batch) || entry.id);
  const reversed = entry.differences.map(({ field, from, to }) => ({ field, from: to, to: from }));

  async function undo() {
    announceUndone(await job.run((name, progress) => api.undo(target, name, progress)));
    onClose();
  }

  return (
    <FormDialog
      title={whole ? "Undo this bulk change?" : "Undo this change?"}
      description={`The undo is recorded as a new change. ${whole ? SKIPPED : "It is refused if the same field has changed since."}`}
      form={form}
      submitLabel={target === entry.id ? "Undo change" : "Undo them all"}
      onSubmit={undo}
      onClose={onClose}
    >
      <Card className="p-3">
        <EntryHeading entry={entry} whole={whole} />
        <p className="mt-2 mb-1 border-t pt-2 text-xs font-medium">
          {reversed.length > 0
            ? whole
              ? "On one of them, undoing it changes"
              : "Undoing it changes"
            : "Undoing it deletes what it added, and brings back what it removed."}
        </p>
        <Differences differences={reversed} />
      </Card>
      {entry.batch && !whole && (
        <RadioCards
          label="It was made together with other changes"
          value={target}
          onChange={setTarget}
          options={[
            { value: entry.id, label: "Only this change", description: "The others stay as they are." },
            {
              value: entry.batch,
              label: "All of them",
              description: SKIPPED,
            },
          ]}
        />
      )}
      {target !== entry.id && <JobProgress label="Undoing" job={job} />}
    </FormDialog>
  );
}
