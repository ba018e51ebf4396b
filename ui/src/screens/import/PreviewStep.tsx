import { RotateCw } from "lucide-react";
import type { ImportReport } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { Checkbox } from "@/components/Checkbox";
import { plural } from "@/lib/words";
import type { Draft } from "./options";
import { Report } from "./Report";
import { SaveRefused } from "./SaveRefused";
import { Step } from "./Step";

interface PreviewStepProps extends Draft {
  report: ImportReport;
  onBack: () => void;
  onImport: () => void;
}

export function PreviewStep(props: PreviewStepProps) {
  const { file, options, onOptions, onPreview, progress, report, onBack, onImport } = props;
  const { refused } = report;
  const good = report.created + report.updated;
  const held = refused > 0 && !options.skip_bad;
  const running = Boolean(progress);

  function standing() {
    if (good === 0 && refused === 0 && report.unchanged > 0) return "Everything in this file is here already.";
    if (good === 0) return "There is nothing to import.";
    return held ? "Fix or skip the refused rows first." : "Nothing has changed yet.";
  }
  const buttons = (
    <>
      <Button autoFocus disabled={running} onClick={onBack}>
        Back
      </Button>
      <Button
        variant="primary"
        disabled={held || good === 0}
        busy={running}
        // It takes the place of the button for the preview, so the second half of a double click must not press it.
        onClick={({ detail }) => detail < 2 && onImport()}
      >
        Import {plural(good, "license")}
      </Button>
    </>
  );
  const remedies = (
    <>
      <Button icon={RotateCw} disabled={running} onClick={onPreview}>
        Check again
      </Button>
      <SaveRefused file={file} options={options} />
    </>
  );

  return (
    <Step name="Preview" buttons={buttons} progress={progress} status={standing()}>
      <Report report={report}>
        {refused > 0 && (
          <Callout tone="danger" title={`${plural(refused, "row is", "rows are")} refused`} action={remedies}>
            <p>An import is all or nothing. Fix the file and check again, or:</p>
            <Checkbox
              label="Import the good rows, and skip these"
              className="mt-1 flex w-fit"
              checked={options.skip_bad}
              disabled={running || good === 0}
              onChange={({ target }) => onOptions({ ...options, skip_bad: target.checked })}
            />
          </Callout>
        )}
      </Report>
    </Step>
  );
}
