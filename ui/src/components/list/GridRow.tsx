import { Checkbox } from "@/components/Checkbox";
import { cn } from "@/lib/cn";
import type { GridSelection, ListColumn, ListRow } from "./parts";

export const ROW_HEIGHT = 48;

export const rowElementId = (row: ListRow) => `row-${row.id}`;

interface GridRowProps<Row> {
  row: Row;
  index: number;
  columns: readonly ListColumn<Row>[];
  open: boolean;
  atCursor: boolean;
  selection?: GridSelection<Row>;
  /** `opens` is false for a click on the checkbox. */
  onClick: (opens: boolean) => void;
}

export function GridRow<Row extends ListRow>(props: GridRowProps<Row>) {
  const { row, index, columns, open, atCursor, selection, onClick } = props;
  const selected = selection?.has(row.id);
  return (
    <div
      role="row"
      id={rowElementId(row)}
      aria-rowindex={index + 2}
      aria-selected={selected}
      aria-current={open || undefined}
      onClick={() => onClick(true)}
      style={{ top: index * ROW_HEIGHT, height: ROW_HEIGHT }}
      className={cn(
        "absolute inset-x-0 flex cursor-default items-center gap-3 border-b px-5 select-none",
        open || selected ? "bg-accent-soft" : "hover:bg-subtle",
        open && "shadow-[inset_2px_0_var(--color-accent)]",
        atCursor &&
          "-outline-offset-2 outline-accent-fg group-has-[[type=search]:focus]:outline-1 group-has-[[role=grid]:focus-visible]:outline-2",
      )}
    >
      {selection && (
        <div
          role="gridcell"
          className="-mr-3 -ml-5 flex h-full items-center pr-3 pl-5"
          // The whole cell is the target, so that a near miss selects rather than opens.
          onClick={(event) => {
            event.stopPropagation();
            selection.toggle(row.id, event.shiftKey);
            onClick(false);
          }}
        >
          <Checkbox
            hideLabel
            readOnly
            tabIndex={-1}
            label={`Select ${selection.nameOf(row)}`}
            checked={selected}
            className="pointer-events-none [&_input]:pointer-events-auto"
          />
        </div>
      )}
      {columns.map(({ header, className, cell }) => (
        <div key={header} role="gridcell" className={cn("min-w-0 shrink-0", className)}>
          {cell(row)}
        </div>
      ))}
    </div>
  );
}
