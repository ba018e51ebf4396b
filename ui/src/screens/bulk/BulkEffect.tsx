import type { BulkReport } from "@/api";
import { Truncate } from "@/components/Truncate";
import { sentence } from "@/lib/sentence";
import { formatCount, plural } from "@/lib/words";

const MOST_REASONS = 4;

export function BulkEffect({ report, revive }: { report: BulkReport; revive: boolean }) {
  const { changed, unchanged, skipped, losing_access, losing_seats, lapsed, examples } = report;
  const otherwise = skipped.slice(MOST_REASONS).reduce((sum, { count }) => sum + count, 0);
  const lines = [
    { count: losing_access, color: "text-danger", text: "will lose a product or feature" },
    { count: losing_seats, color: "text-danger", text: "will have a site that loses its seat" },
    revive
      ? { count: lapsed, color: "text-warning", text: "lapsed, and will work again" }
      : { count: lapsed, color: "text-muted", text: "lapsed, and left out" },
    { count: unchanged, color: "text-muted", text: "already so, and left alone" },
    ...skipped
      .slice(0, MOST_REASONS)
      .map(({ count, message }) => ({ count, color: "text-warning", text: `skipped. ${sentence(message)}` })),
    { count: otherwise, color: "text-warning", text: "skipped for other reasons" },
  ];
  return (
    <>
      <p className="text-base font-semibold">
        {changed > 0 ? `${plural(changed, "license")} will change` : "No license will change"}
      </p>
      {lines
        .filter(({ count }) => count > 0)
        .map(({ count, color, text }) => (
          <p key={text} className={color}>
            <span className="font-medium tabular-nums">{formatCount(count)}</span> {text}
          </p>
        ))}
      {examples.length > 0 && (
        <ul aria-label="Examples" className="border-t pt-1.5 text-xs/5 text-muted">
          {examples.map((example, index) => (
            <li key={index}>
              <Truncate>{sentence(example)}</Truncate>
            </li>
          ))}
          {changed > examples.length && <li>and {formatCount(changed - examples.length)} more</li>}
        </ul>
      )}
    </>
  );
}
