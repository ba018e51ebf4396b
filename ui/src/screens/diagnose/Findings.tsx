import type { Attempt, Diagnosis } from "@/api";
import { Callout } from "@/components/Callout";
import { Caveats } from "./Caveats";
import { Fixes } from "./Fixes";
import { LicenseLine } from "./LicenseLine";
import { NearMatches } from "./NearMatches";
import { ReplacedKey } from "./ReplacedKey";
import { StepRow } from "./StepRow";
import { Verdict } from "./Verdict";

interface FindingsProps {
  diagnosis: Diagnosis;
  stillRefused: Attempt | null;
  /** It answers an earlier question, so its fixes must not be run. */
  stale: boolean;
  onKey: (key: string) => void;
}

export function Findings({ diagnosis, stillRefused, stale, onKey }: FindingsProps) {
  const { checked, license, fixes, near_matches, hint } = diagnosis;
  if (license && checked.reason === "invalid_dlid") return <ReplacedKey diagnosis={diagnosis} license={license} />;

  return (
    <>
      <Verdict diagnosis={diagnosis} stillRefused={stillRefused} />
      {hint && <Callout>{hint}</Callout>}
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
          {!checked.valid && <Caveats caveats={diagnosis.caveats} />}
        </>
      ) : (
        <NearMatches matches={near_matches} onKey={onKey} />
      )}
    </>
  );
}
