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

export function UndoDialog({ entry, onClose }: { entry: HistoryEntry; onClose: () => void }) {
  const form = useForm();
  const job = useJob();
  const [target, setTarget] = useState(entry.id);
  const reversed = entry.differences.map(({ field, from, to }) => ({ field, from: to, to: from }));

  async function undo() {
    announceUndone(await job.run((name, progress) => api.undo(target, name, progress)));
    onClose();
  }

  return (
    <FormDialog
      title="Undo this change?"
      description="The undo is recorded as a new change. It is refused if the same field has changed since."
      form={form}
      submitLabel={target === entry.id ? "Undo change" : "Undo bulk change"}
      onSubmit={undo}
      onClose={onClose}
    >
      <Card className="p-3">
        <EntryHeading entry={entry} />
        <p className="mt-2 mb-1 border-t pt-2 text-xs font-medium">
          {reversed.length > 0
            ? "Undoing it changes"
            : "Undoing it deletes what it added, and brings back what it removed."}
        </p>
        <Differences differences={reversed} />
      </Card>
      {entry.batch && (
        <RadioCards
          label="It was part of a bulk change"
          value={target}
          onChange={setTarget}
          options={[
            { value: entry.id, label: "Only this change", description: "The other licenses stay as they are." },
            {
              value: entry.batch,
              label: "The whole bulk change",
              description: "Licenses that were changed again since are skipped.",
            },
          ]}
        />
      )}
      {target !== entry.id && <JobProgress label="Undoing" job={job} />}
    </FormDialog>
  );
}
