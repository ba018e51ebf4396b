import { ChevronLeft, ChevronRight } from "lucide-react";
import { useState, type ReactNode } from "react";
import { formatCount } from "@/lib/words";
import { IconButton } from "./IconButton";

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
      {rows.length > size && (
        <div className="flex items-center justify-end gap-1">
          <span aria-live="polite" className="mr-1 text-muted tabular-nums">
            {formatCount(start + 1)}–{formatCount(end)} of {formatCount(rows.length)}
          </span>
          <IconButton
            icon={ChevronLeft}
            label="Previous page"
            disabled={page === 0}
            onClick={() => setWanted(page - 1)}
          />
          <IconButton
            icon={ChevronRight}
            label="Next page"
            disabled={end === rows.length}
            onClick={() => setWanted(page + 1)}
          />
        </div>
      )}
    </div>
  );
}
