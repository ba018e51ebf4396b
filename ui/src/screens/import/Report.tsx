import type { ReactNode } from "react";
import type { ImportReport, Warning } from "@/api";
import { Callout } from "@/components/Callout";
import { Card } from "@/components/Card";
import { cn } from "@/lib/cn";
import { formatCount, formatList, plural } from "@/lib/words";
import { RowLists } from "./RowLists";

const ROWS_NAMED = 8;

function rowsOf({ count, rows: known }: Warning): string {
  const rows = known.slice(0, ROWS_NAMED);
  const more = count > rows.length ? [`${formatCount(count - rows.length)} more`] : [];
  return `${count === 1 ? "Row" : "Rows"} ${formatList([...rows.map(String), ...more])}`;
}

/** What an import would do, or did. `children` say what becomes of its refused rows. */
export function Report({ report, children }: { report: ImportReport; children: ReactNode }) {
  const { created, updated, unchanged, refused, warnings, unused_columns: unused } = report;
  const counts = { New: created, Changed: updated, Unchanged: unchanged, Refused: refused };
  const notes = [...report.notes];
  if (unused.length > 0) notes.push(`${plural(unused.length, "column")} not imported: ${formatList(unused)}.`);
  return (
    <>
      <div role="group" aria-label="Counts">
        <dl className="grid grid-cols-4 gap-3">
          {Object.entries(counts).map(([label, count]) => (
            <Card key={label} className="px-3 py-2">
              <dt className="text-muted">{label}</dt>
              <dd
                className={cn(
                  "text-xl font-semibold tabular-nums",
                  count === 0 ? "text-muted" : label === "Refused" && "text-danger",
                )}
              >
                {formatCount(count)}
              </dd>
            </Card>
          ))}
        </dl>
      </div>
      <div className="flex flex-col gap-2 empty:hidden">
        {children}
        {warnings.map((warning) => (
          <Callout key={warning.message} tone="warning">
            {warning.message} <span className="text-muted">{rowsOf(warning)}.</span>
          </Callout>
        ))}
        {notes.length > 0 && <Callout tone="neutral">{notes.join("\n")}</Callout>}
      </div>
      <RowLists report={report} />
    </>
  );
}
