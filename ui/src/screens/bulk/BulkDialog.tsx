import { skipToken, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, useJob, type BulkChange, type BulkReport, type Selection } from "@/api";
import { Button } from "@/components/Button";
import { Checkbox } from "@/components/Checkbox";
import { FormDialog } from "@/components/FormDialog";
import { JobProgress } from "@/components/JobProgress";
import { toAppError } from "@/lib/errors";
import { plural } from "@/lib/words";
import type { Change, Values } from "@/screens/license/changes/change";
import { ChangeFields } from "@/screens/license/changes/ChangeFields";
import { PreviewBox } from "@/screens/license/changes/PreviewBox";
import { useChangeForm } from "@/screens/license/changes/useChangeForm";
import { useWarnings } from "@/screens/license/changes/useWarnings";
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
  const [revive, setRevive] = useState(false);
  const action = previewed?.at(-1);
  const asked = action && { action, reason: null, skip_lapsed: !revive };

  function tryOut(tried: BulkChange, signal: AbortSignal): Promise<BulkReport> {
    return trial.run((job, progress) => {
      // A preview of a whole workspace takes a while, and is of no use once the form has changed or closed.
      signal.addEventListener("abort", () => void api.stopJob(job));
      return api.bulkChange(selection, tried, true, job, progress);
    });
  }
  const preview = useQuery({
    queryKey: ["bulk-preview", selection, asked],
    queryFn: asked ? ({ signal }) => tryOut(asked, signal) : skipToken,
    meta: { manual: true },
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
  const changing = typing || preview.isError ? 0 : (preview.data?.changed ?? 0);
  const { question, unanswered } = useWarnings(preview.data?.warnings);
  // Outlasts each new preview, so that the checkbox keeps the focus.
  const [lapsed, setLapsed] = useState(0);
  if (preview.data && preview.data.lapsed !== lapsed) setLapsed(preview.data.lapsed);

  async function submit({ reason }: Values) {
    if (!asked) return;
    const report = await work.run((job, progress) =>
      api.bulkChange(selection, { ...asked, reason: reason || null }, false, job, progress),
    );
    const skipped = report.skipped.reduce((sum, each) => sum + each.count, revive ? 0 : report.lapsed);
    announce(report.done, `Changed ${plural(report.changed, "license")}${skipped > 0 ? `, skipped ${skipped}` : ""}`);
    onDone();
  }

  const effect = (
    <>
      {question}
      {lapsed > 0 && (
        <Checkbox
          label={`Include ${plural(lapsed, "lapsed license")}`}
          hint="A lapsed key has stopped working, and would work again."
          checked={revive}
          onChange={(event) => setRevive(event.target.checked)}
          className="self-start"
        />
      )}
      <PreviewBox waiting={!previewed && "Fill in the form to see the effect."} error={preview.error}>
        {preview.data ? (
          <BulkEffect report={preview.data} revive={revive} />
        ) : (
          <JobProgress label="Checking" job={trial} />
        )}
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
      submitDisabled={!confirmed || unanswered || changing === 0}
      danger={change.danger}
      footerStart={!change.phrase && "One undo reverses it all."}
      onClose={onClose}
    >
      <JobProgress label="Changing" job={work} />
      <ChangeFields change={change} preview={effect} />
    </FormDialog>
  );
}
