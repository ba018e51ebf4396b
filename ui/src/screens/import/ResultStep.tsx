import { useMutation } from "@tanstack/react-query";
import { useNavigate } from "@tanstack/react-router";
import { Undo2 } from "lucide-react";
import { api, useJob, type ImportReport } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { EmptyState } from "@/components/EmptyState";
import { JobProgress } from "@/components/JobProgress";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";
import type { Draft } from "./options";
import { Report } from "./Report";
import { SaveRefused } from "./SaveRefused";
import { Step } from "./Step";

interface ResultStepProps extends Pick<Draft, "file" | "options"> {
  report: ImportReport;
  onChoose: () => void;
}

export function ResultStep({ file, options, report, onChoose }: ResultStepProps) {
  const navigate = useNavigate();
  const job = useJob();
  const undo = useMutation({
    mutationFn: (id: string) => job.run((name, progress) => api.undo(id, name, progress)),
    onError: (error) => toast.error(error),
  });
  const { undo: id } = report.done;

  const buttons = (
    <>
      <Button variant="primary" autoFocus disabled={undo.isPending} onClick={() => void navigate({ to: "/licenses" })}>
        View licenses
      </Button>
      <Button disabled={undo.isPending} onClick={onChoose}>
        Import another file…
      </Button>
    </>
  );
  const undoButton = id && (
    <Button icon={Undo2} busy={undo.isPending} onClick={() => undo.mutate(id)}>
      Undo import
    </Button>
  );

  return (
    <Step name="Done" buttons={buttons} progress={undo.isPending && <JobProgress label="Undoing" job={job} />}>
      {undo.data ? (
        <EmptyState icon={Undo2} title={`Undid the import of ${plural(undo.data.changed, "license")}`}>
          {undo.data.skipped.map(({ count, message }) => `${plural(count, "license")} stayed: ${message}`).join("\n") ||
            "Your licenses are as they were before it."}
        </EmptyState>
      ) : (
        <>
          <Callout
            tone="success"
            title={`Imported ${plural(report.created + report.updated, "license")}`}
            action={undoButton}
          >
            From {file.name}. It can also be undone later, in History.
          </Callout>
          <Report report={report}>
            {report.refused > 0 && (
              <Callout
                tone="warning"
                title={`${plural(report.refused, "row was", "rows were")} skipped`}
                action={<SaveRefused file={file} options={options} />}
              >
                Save them with their reasons, fix them, and import that file.
              </Callout>
            )}
          </Report>
        </>
      )}
    </Step>
  );
}
