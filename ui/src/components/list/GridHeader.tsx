import { ArrowDown, ArrowUp } from "lucide-react";
import type { SortOrder, Sort } from "@/api";
import { Checkbox } from "@/components/Checkbox";
import { cn } from "@/lib/cn";
import type { GridSelection, ListColumn, Sorting } from "./parts";

interface GridHeaderProps<Row> {
  columns: readonly ListColumn<Row>[];
  sorting?: Sorting;
  selection?: GridSelection<Row>;
  total?: number;
}

/** Ascending, descending, then back to newest first. */
function nextOrder({ by, reversed }: SortOrder, sort: Sort): SortOrder {
  if (by !== sort) return { by: sort, reversed: false };
  return reversed ? { by: "newest", reversed: false } : { by, reversed: true };
}

export function GridHeader<Row>({ columns, sorting, selection, total }: GridHeaderProps<Row>) {
  const order = sorting?.order;
  const Arrow = order?.reversed ? ArrowDown : ArrowUp;
  return (
    <div
      role="row"
      aria-rowindex={1}
      className="sticky top-0 z-10 flex h-8 items-center gap-3 border-b bg-surface px-5 text-xs font-medium text-muted"
    >
      {selection && (
        <div role="columnheader" className="flex">
          <Checkbox
            hideLabel
            label="Select all that match"
            checked={selection.count > 0 && selection.count === total}
            indeterminate={selection.count > 0 && selection.count !== total}
            onChange={selection.count > 0 ? selection.clear : selection.selectAll}
          />
        </div>
      )}
      {columns.map(({ header, sort, className }) => (
        <div
          key={header}
          role="columnheader"
          aria-sort={order && sort === order.by ? (order.reversed ? "descending" : "ascending") : undefined}
          className={cn("min-w-0 shrink-0", className)}
        >
          {sort && order ? (
            <button
              type="button"
              title={`Sort by ${header.toLowerCase()}`}
              onClick={() => sorting.onOrder(nextOrder(order, sort))}
              className={cn(
                "inline-flex h-6 items-center gap-1 rounded-xs hover:text-fg",
                sort === order.by && "text-fg",
              )}
            >
              {header}
              {sort === order.by && <Arrow aria-hidden className="size-3" />}
            </button>
          ) : (
            header
          )}
        </div>
      ))}
    </div>
  );
}
