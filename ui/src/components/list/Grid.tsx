import { useVirtualizer } from "@tanstack/react-virtual";
import { useEffect, useEffectEvent, type KeyboardEvent, type RefObject } from "react";
import { useHotkey } from "@/lib/hotkeys";
import { GridHeader } from "./GridHeader";
import { GridRow, ROW_HEIGHT, rowElementId } from "./GridRow";
import type { Edge, GridSelection, ListColumn, ListRow, LoadedRows, Sorting } from "./parts";
import type { Cursor } from "./useCursor";

const HEADER_HEIGHT = 32;
const ROWS_A_PAGE = 10;

interface GridProps<Row extends ListRow> {
  ref: RefObject<HTMLDivElement | null>;
  label: string;
  columns: readonly ListColumn<Row>[];
  list: LoadedRows<Row>;
  cursor: Cursor<Row>;
  selection?: GridSelection<Row>;
  sorting?: Sorting;
  /** The row that is open beside the list. Whichever the cursor moves to then opens. */
  openId?: string;
  onOpen: (id: string) => void;
}

/** Only the rows in view are in the document. The grid is one tab stop, with a cursor inside it. */
export function Grid<Row extends ListRow>(props: GridProps<Row>) {
  const { ref, label, columns, list, cursor, selection, sorting, openId, onOpen } = props;
  const { rows, total, skipped, filterId, fetchMore } = list;
  const virtual = useVirtualizer({
    count: skipped + rows.length,
    getScrollElement: () => ref.current,
    estimateSize: () => ROW_HEIGHT,
    scrollMargin: HEADER_HEIGHT,
    scrollPaddingStart: HEADER_HEIGHT,
    overscan: 6,
  });
  const shown = virtual.getVirtualItems().map(({ index }) => index - skipped);

  const wantsMore = list.needsMore([...shown, cursor.index]);
  useEffect(() => {
    if (wantsMore) fetchMore();
  }, [wantsMore, rows.length, fetchMore]);
  // The cursor and the start of a Shift-click range are found by their rows, which therefore have to stay.
  const dropUnseen = useEffectEvent(() => {
    if (!selection?.count) list.keepOnly([...shown, cursor.index]);
  });
  const atRest = !virtual.isScrolling && !list.fetching;
  useEffect(() => {
    if (atRest) dropUnseen();
  }, [atRest]);
  const { by, reversed } = sorting?.order ?? {};
  useEffect(() => ref.current?.scrollTo({ top: 0 }), [ref, filterId, by, reversed]);
  const place = skipped + cursor.index;
  useEffect(() => virtual.scrollToIndex(place), [virtual, place]);

  function land(index: number, opens = openId !== undefined) {
    const row = cursor.moveTo(index);
    if (row && opens) onOpen(row.id);
  }
  function go(index: number, opens?: boolean) {
    ref.current?.focus({ preventScroll: true });
    land(index, opens);
  }
  function jump(edge: Edge) {
    if (!list.holds(edge)) list.readFrom?.(edge);
    cursor.keepTo(edge);
  }
  const arrive = useEffectEvent(() => land(cursor.index));
  const arrived = cursor.edge !== undefined && list.holds(cursor.edge);
  useEffect(() => {
    if (arrived) arrive();
  }, [arrived]);

  const toggle = () => cursor.row && selection?.toggle(cursor.row.id);
  useHotkey("j", () => go(cursor.index + 1));
  useHotkey("k", () => go(cursor.index - 1));
  useHotkey("x", toggle);

  function onKeyDown(event: KeyboardEvent) {
    const keys: Record<string, () => void> = {
      ArrowDown: () => go(cursor.index + 1),
      ArrowUp: () => go(cursor.index - 1),
      PageDown: () => go(cursor.index + ROWS_A_PAGE),
      PageUp: () => go(cursor.index - ROWS_A_PAGE),
      Home: () => jump("first"),
      End: () => jump("last"),
      Enter: () => go(cursor.index, true),
      " ": toggle,
    };
    const handle = event.target === event.currentTarget && keys[event.key];
    if (!handle) return;
    event.preventDefault();
    handle();
  }

  return (
    <div
      ref={ref}
      role="grid"
      aria-label={label}
      aria-rowcount={total === undefined ? -1 : total + 1}
      aria-multiselectable={selection !== undefined}
      aria-activedescendant={cursor.row && shown.includes(cursor.index) ? rowElementId(cursor.row) : undefined}
      aria-busy={list.behind || cursor.edge !== undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
      // Dragged back to the top, a list that is read from its end need not load all that lies between.
      onScroll={({ currentTarget }) => skipped > 0 && currentTarget.scrollTop === 0 && list.readFrom?.("first")}
      className="min-h-0 flex-1 overflow-y-auto outline-none"
    >
      <GridHeader {...{ columns, sorting, selection, total }} />
      <div role="rowgroup" className="relative" style={{ height: (skipped + rows.length) * ROW_HEIGHT }}>
        {shown.map((index) => {
          const row = rows[index];
          const marks = { open: row?.id === openId, atCursor: index === cursor.index };
          return (
            row && (
              <GridRow
                key={row.id}
                index={skipped + index}
                {...{ row, columns, selection }}
                {...marks}
                onClick={(opens) => go(index, opens)}
              />
            )
          );
        })}
      </div>
    </div>
  );
}
