import type { RetryPreview } from "@/api";
import { sentence } from "@/lib/sentence";
import { Differences } from "../history/Differences";

/** What making a change again would do now. `meant` is its summary when it was first made. */
export function ReviewOutcome({ meant, preview }: { meant: string; preview: RetryPreview }) {
  const { summary, differences, refusal } = preview;
  if (refusal) return <p className="wrap-anywhere text-warning">{sentence(refusal.message)}</p>;
  if (summary === null) return <p className="text-muted">It is already so, and nothing would change.</p>;
  return (
    <>
      {summary !== meant && (
        <p className="wrap-anywhere text-warning">It comes on top of what is there now: {sentence(summary)}.</p>
      )}
      <Differences differences={differences} most={3} />
    </>
  );
}
