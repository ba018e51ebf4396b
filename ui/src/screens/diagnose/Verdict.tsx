import type { Attempt, Diagnosis } from "@/api";
import { Callout } from "@/components/Callout";
import { CopyButton } from "@/components/CopyButton";
import type { Tone } from "@/components/tones";
import { formatRelative } from "@/lib/dates";
import { sentence } from "@/lib/sentence";
import { withUnicodeDomains } from "@/lib/sites";
import { outcomeOf } from "../license/activity/attemptWords";

/** "shop.example, 5 minutes ago: no seat is free (crm)" */
function describe(refusal: Attempt): string {
  const from = withUnicodeDomains(refusal.site ?? refusal.ip);
  return `${from}, ${formatRelative(refusal.at)}: ${outcomeOf(refusal).toLowerCase()}${refusal.product ? ` (${refusal.product})` : ""}`;
}

function headline({ checked, refusal }: Diagnosis, unsure: boolean): [string, Tone] {
  if (!checked.valid) return ["The key is refused", "danger"];
  if (unsure) return ["The check passes here, but sites may be refused", "warning"];
  if (checked.in_grace) return ["The key works, on grace days", "warning"];
  return refusal ? ["The key works now, but the site has not tried again", "info"] : ["The key works", "success"];
}

/** `stillRefused` is the server's last refusal, where its cause has not been mended. */
export function Verdict({ diagnosis, stillRefused }: { diagnosis: Diagnosis; stillRefused: Attempt | null }) {
  const { checked, license, refusal } = diagnosis;
  const elsewhere = checked.valid && !refusal && stillRefused;
  const caveats = checked.valid ? diagnosis.caveats.map(sentence) : [];
  if (elsewhere) caveats.push(`The server has refused ${describe(elsewhere)}. Leave only the key to check that.`);
  const unsure = caveats.length > 0;
  const [title, tone] = headline(diagnosis, unsure);

  const telling = checked.steps.filter(({ step, outcome }) => outcome === "pass" && step !== "key" && step !== "state");
  const finding = sentence(checked.message ?? telling.map(({ detail }) => detail).join(" "));
  const seatUnchecked =
    license?.binding !== "none" && checked.steps.some(({ step, outcome }) => step === "seat" && outcome === "skipped");
  const reply = `${checked.valid && !checked.in_grace ? "The key works" : title}. ${finding}`;

  return (
    <section aria-label="Verdict" aria-live="polite" className="flex flex-col gap-2">
      {refusal && <p className="wrap-anywhere text-muted">Checking the last refusal, of {describe(refusal)}.</p>}
      <Callout
        tone={tone}
        title={title}
        action={!unsure && <CopyButton showLabel size="sm" label="Copy for a reply" text={reply} />}
      >
        <p>{finding}</p>
        {caveats.map((caveat) => (
          <p key={caveat} className="mt-1">
            {caveat}
          </p>
        ))}
        {checked.valid && !unsure && seatUnchecked && (
          <p className="text-muted">Add their {license?.binding} to check its seat too.</p>
        )}
      </Callout>
    </section>
  );
}
