import type { ReactNode } from "react";
import { cn } from "@/lib/cn";

export interface Column<Row> {
  header: string;
  cell: (row: Row) => ReactNode;
  /** A CSS width. Columns without one share what is left. */
  width?: string;
  align?: "right";
  hideHeader?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  rowKey: (row: Row) => string;
  empty?: ReactNode;
}

/** For short lists. The layout is fixed, so that one long name cannot push other columns out of the window. */
export function Table<Row>({ label, columns, rows, rowKey, empty = "Nothing here yet." }: TableProps<Row>) {
  if (rows.length === 0)
    return <div className="rounded-lg border border-dashed p-3 text-center text-muted">{empty}</div>;
  return (
    <div className="relative rounded-lg border">
      <table aria-label={label} className="w-full table-fixed">
        <thead>
          <tr>
            {columns.map(({ header, width, align, hideHeader }) => (
              <th
                key={header}
                scope="col"
                style={{ width }}
                className={cn("h-8 px-3 text-left text-xs font-medium text-muted", align && "text-right")}
              >
                <span className={cn(hideHeader && "sr-only")}>{header}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={rowKey(row)} className="border-t">
              {columns.map(({ header, cell, align }) => (
                <td key={header} className={cn("h-9 px-3 py-1 wrap-anywhere", align ? "text-right" : "normal-nums")}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
