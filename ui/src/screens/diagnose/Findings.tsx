import type { Diagnosis } from "@/api";
import { Callout } from "@/components/Callout";
import { CopyButton } from "@/components/CopyButton";
import { Fixes } from "./Fixes";
import { LicenseLine } from "./LicenseLine";
import { NearMatches } from "./NearMatches";
import { StepRow } from "./StepRow";

interface FindingsProps {
  diagnosis: Diagnosis;
  /** It answers an earlier question, so its fixes must not be run. */
  stale: boolean;
  onKey: (key: string) => void;
}

export function Findings({ diagnosis, stale, onKey }: FindingsProps) {
  const { checked, license, fixes, near_matches, hint } = diagnosis;
  const telling = checked.steps.filter(({ step, outcome }) => outcome === "pass" && step !== "key" && step !== "state");
  const sentence = checked.message ?? telling.map(({ detail }) => detail).join(" ");
  const seatUnchecked =
    license?.binding !== "none" && checked.steps.some(({ step, outcome }) => step === "seat" && outcome === "skipped");
  const title = checked.valid ? `The key works${checked.in_grace ? ", on grace days" : ""}` : "The key is refused";

  return (
    <>
      <section aria-label="Verdict" aria-live="polite">
        <Callout
          tone={checked.valid ? (checked.in_grace ? "warning" : "success") : "danger"}
          title={title}
          action={<CopyButton showLabel size="sm" label="Copy for a reply" text={`${title}. ${sentence}`} />}
        >
          {sentence}
          {checked.valid && seatUnchecked && (
            <p className="text-muted">Add their {license?.binding} to check its seat too.</p>
          )}
        </Callout>
      </section>
      {license ? (
        <>
          <LicenseLine license={license} />
          <ol aria-label="Steps of the check" className="divide-y rounded-lg border">
            {checked.steps.map((step) => (
              <StepRow key={step.step} step={step}>
                <Fixes license={license.id} fixes={fixes.filter((fix) => fix.step === step.step)} stale={stale} />
              </StepRow>
            ))}
          </ol>
        </>
      ) : (
        <NearMatches matches={near_matches} hint={hint} onKey={onKey} />
      )}
    </>
  );
}
