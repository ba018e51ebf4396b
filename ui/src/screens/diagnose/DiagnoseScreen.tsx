import { useSearch } from "@tanstack/react-router";
import { Stethoscope } from "lucide-react";
import { useState, type ReactElement } from "react";
import { EmptyState } from "@/components/EmptyState";
import { ErrorState } from "@/components/ErrorState";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Skeleton } from "@/components/Skeleton";
import { toAppError } from "@/lib/errors";
import { useDebounced } from "@/lib/useDebounced";
import { Findings } from "./Findings";
import { BLANK_QUESTION, QuestionForm } from "./QuestionForm";
import { useDiagnosis } from "./useDiagnosis";

export function DiagnoseScreen(): ReactElement {
  const { key = "" } = useSearch({ from: "/diagnose" });
  return <Diagnose key={key} initialKey={key} />;
}

function Diagnose({ initialKey }: { initialKey: string }) {
  const [question, setQuestion] = useState({ ...BLANK_QUESTION, key: initialKey });
  const asked = useDebounced(question, 200);
  const hasKey = asked.key.trim() !== "";
  const { diagnosis, stillRefused } = useDiagnosis(asked);
  const problem = diagnosis.error && toAppError(diagnosis.error);

  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader title="Why doesn't my key work?" meta="The same check that the server runs. It takes no seat." />
      <div className="flex min-h-0 flex-1">
        <QuestionForm question={question} onChange={setQuestion} problem={problem} />
        <ScreenBody className="max-w-3xl gap-3">
          {!hasKey ? (
            <EmptyState icon={Stethoscope} tone="accent" title="Paste the customer's key">
              The check starts from what the server last refused, or from the product and site that you add. Each step
              shows here, with the fix for whatever fails.
            </EmptyState>
          ) : problem?.field ? (
            <EmptyState icon={Stethoscope} title="The check cannot run yet">
              Finish or clear the marked field.
            </EmptyState>
          ) : problem ? (
            <ErrorState title="The check could not run" error={problem} onRetry={diagnosis.refetch} />
          ) : diagnosis.data ? (
            <Findings
              diagnosis={diagnosis.data}
              stillRefused={stillRefused}
              stale={asked !== question || diagnosis.isPlaceholderData}
              onKey={(key) => setQuestion((now) => ({ ...now, key }))}
            />
          ) : (
            <Skeleton lines={8} />
          )}
        </ScreenBody>
      </div>
    </div>
  );
}
