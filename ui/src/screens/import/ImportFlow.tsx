import { useMutation } from "@tanstack/react-query";
import { useBlocker } from "@tanstack/react-router";
import { useEffect, useState } from "react";
import { api, useJob, type ImportReport, type Picked } from "@/api";
import { JobProgress } from "@/components/JobProgress";
import { toAppError } from "@/lib/errors";
import { toast } from "@/lib/toast";
import { MatchStep } from "./match/MatchStep";
import { NO_OPTIONS } from "./options";
import { PreviewStep } from "./PreviewStep";
import { ResultStep } from "./ResultStep";

export function ImportFlow({ file, onChoose }: { file: Picked; onChoose: () => void }) {
  const [options, setOptions] = useState(NO_OPTIONS);
  const [report, setReport] = useState<ImportReport | null>(null);
  const job = useJob();
  const run = useMutation({
    mutationFn: ({ preview }: { preview: boolean }) =>
      job.run((name, progress) => api.importFile(file, options, preview, name, progress)),
    onSuccess: (outcome, { preview }) => {
      setReport(outcome);
      if (!preview && !outcome.applied) toast.error("Nothing was imported: rows are refused now that were not before.");
    },
    onError: (error) =>
      toAppError(error).code === "stopped" ? toast.success("Stopped. Nothing was imported.") : toast.error(error),
  });
  const importing = run.isPending && !run.variables.preview;

  // Leaving would hide an import's outcome and its Stop button. A preview is just given up.
  useBlocker({
    disabled: !importing,
    enableBeforeUnload: false,
    shouldBlockFn: () => {
      toast.error("An import is running. Wait for it, or stop it.");
      return true;
    },
  });
  const { stop } = job;
  useEffect(() => stop, [stop]);

  const shared = {
    file,
    options,
    onOptions: setOptions,
    onPreview: () => run.mutate({ preview: true }),
    progress: run.isPending && <JobProgress label={importing ? "Importing" : "Checking rows"} job={job} />,
  };
  if (!report) return <MatchStep {...shared} onChoose={onChoose} />;
  if (report.applied) return <ResultStep {...{ file, options, report, onChoose }} />;
  return (
    <PreviewStep
      {...shared}
      report={report}
      onBack={() => setReport(null)}
      onImport={() => run.mutate({ preview: false })}
    />
  );
}
