import { skipToken, useQuery } from "@tanstack/react-query";
import { api, useJob, type BulkReport, type LicenseAction, type Selection } from "@/api";
import { Button } from "@/components/Button";
import { FormDialog } from "@/components/FormDialog";
import { JobProgress } from "@/components/JobProgress";
import { toAppError } from "@/lib/errors";
import { plural } from "@/lib/words";
import type { Change, Values } from "@/screens/license/changes/change";
import { ChangeFields } from "@/screens/license/changes/ChangeFields";
import { PreviewBox } from "@/screens/license/changes/PreviewBox";
import { useChangeForm } from "@/screens/license/changes/useChangeForm";
import { announce } from "@/shell/announce";
import { BulkEffect } from "./BulkEffect";

interface BulkDialogProps {
  change: Change;
  selection: Selection;
  count: number;
  onDone: () => void;
  onClose: () => void;
}

export function BulkDialog({ change, selection, count, onDone, onClose }: BulkDialogProps) {
  const { form, previewed, typing, confirmed } = useChangeForm(change);
  const [trial, work] = [useJob(), useJob()];

  function tryOut(action: LicenseAction, signal: AbortSignal): Promise<BulkReport> {
    return trial.run((job, progress) => {
      // A preview of a whole workspace takes a while, and is of no use once the form has changed or closed.
      signal.addEventListener("abort", () => void api.stopJob(job));
      return api.bulkChange(selection, action, null, true, job, progress);
    });
  }
  const preview = useQuery({
    queryKey: ["bulk-preview", selection, previewed],
    queryFn: previewed ? ({ signal }) => tryOut(previewed, signal) : skipToken,
    meta: { manual: true },
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
  const changing = typing || preview.isError ? 0 : (preview.data?.changed ?? 0);

  async function submit({ reason }: Values) {
    if (!previewed) return;
    const report = await work.run((job, progress) =>
      api.bulkChange(selection, previewed, reason || null, false, job, progress),
    );
    const skipped = report.skipped.reduce((sum, each) => sum + each.count, 0);
    announce(report.done, `Changed ${plural(report.changed, "license")}${skipped > 0 ? `, skipped ${skipped}` : ""}`);
    onDone();
  }

  const effect = (
    <>
      <PreviewBox waiting={!previewed && "Fill in the form to see the effect."} error={preview.error}>
        {preview.data ? <BulkEffect report={preview.data} /> : <JobProgress label="Checking" job={trial} />}
      </PreviewBox>
      {preview.isError && toAppError(preview.error).code === "stopped" && (
        <Button size="sm" className="self-start" onClick={() => void preview.refetch()}>
          Check again
        </Button>
      )}
    </>
  );
  return (
    <FormDialog
      title={`${change.verb} ${plural(count, "license")}`}
      description={change.about}
      form={form}
      onSubmit={submit}
      submitLabel={change.title ?? (changing > 0 ? `${change.verb} ${plural(changing, "license")}` : change.verb)}
      submitDisabled={!confirmed || changing === 0}
      danger={change.danger}
      footerStart={!change.phrase && "One undo reverses it all."}
      onClose={onClose}
    >
      <JobProgress label="Changing" job={work} />
      <ChangeFields change={change} preview={effect} />
    </FormDialog>
  );
}
