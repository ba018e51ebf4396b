import type { ReactNode } from "react";
import type { Conflict, RetryPreview } from "@/api";
import { When } from "@/components/When";
import { sentence } from "@/lib/sentence";
import { ReviewOutcome } from "./ReviewOutcome";

interface ReviewConflictProps {
  meant: string;
  conflict: Conflict;
  preview: RetryPreview;
  /** The button of each side. */
  mine: ReactNode;
  theirs: ReactNode;
}

/** Who came first, and where each choice leads. */
export function ReviewConflict({ meant, conflict, preview, mine, theirs }: ReviewConflictProps) {
  const first = preview.theirs;
  const isInConflict = ({ field }: { field: string }) => field.split(": ").at(-1) === conflict.field;
  // The conflict's own values are those of when it was found, and a second renewal does not lead to the same date.
  const now = preview.differences.find(isInConflict);
  const others = preview.differences.filter((difference) => difference !== now);
  const words = (value: string) => <bdi>{/^notes?$/i.test(conflict.field) ? value : sentence(value)}</bdi>;
  return (
    <>
      <p className="wrap-anywhere text-muted">
        <bdi className="font-medium text-fg">{first?.actor ?? "Someone else"}</bdi> came first
        {first && (
          <>
            , <When time={first.at} />: <span className="text-fg">{sentence(first.summary)}</span>
          </>
        )}
        . {conflict.field} before either change: <span className="text-fg">{words(conflict.was)}</span>.
      </p>
      <div className="grid grid-cols-2 gap-3">
        <Side
          title="Mine"
          field={conflict.field}
          value={!preview.refusal && words(now?.to ?? conflict.mine)}
          action={mine}
        >
          <ReviewOutcome meant={meant} preview={{ ...preview, differences: others }} />
        </Side>
        <Side title="Theirs" field={conflict.field} value={words(now?.from ?? conflict.theirs)} action={theirs}>
          <p className="text-muted">This is in effect now. Your change is dropped.</p>
        </Side>
      </div>
    </>
  );
}

interface SideProps {
  title: string;
  field: string;
  value: ReactNode;
  action: ReactNode;
  children: ReactNode;
}

function Side({ title, field, value, action, children }: SideProps) {
  return (
    <div role="group" aria-label={title} className="flex min-w-0 flex-col items-start gap-1 rounded-lg bg-subtle p-3">
      <p className="text-xs font-medium text-muted">
        {title} · {field}
      </p>
      {value && <p className="font-medium wrap-anywhere whitespace-pre-line">{value}</p>}
      {children}
      <div className="mt-auto pt-2">{action}</div>
    </div>
  );
}
