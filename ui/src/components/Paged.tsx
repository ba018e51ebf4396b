import { useState, type ReactNode } from "react";
import { formatCount } from "@/lib/words";
import { PageButtons } from "./PageButtons";

interface PagedProps<Row> {
  rows: readonly Row[];
  size: number;
  children: (page: Row[]) => ReactNode;
}

export function Paged<Row>({ rows, size, children }: PagedProps<Row>) {
  const [wanted, setWanted] = useState(0);
  // The list may shrink under the reader, as the signing queue does.
  const page = Math.max(0, Math.min(wanted, Math.ceil(rows.length / size) - 1));
  const [start, end] = [page * size, Math.min((page + 1) * size, rows.length)];
  return (
    <div className="flex flex-col gap-2">
      {children(rows.slice(start, end))}
      <PageButtons
        isFirst={page === 0}
        isLast={end === rows.length}
        onPrevious={() => setWanted(page - 1)}
        onNext={() => setWanted(page + 1)}
      >
        {formatCount(start + 1)}–{formatCount(end)} of {formatCount(rows.length)}
      </PageButtons>
    </div>
  );
}
