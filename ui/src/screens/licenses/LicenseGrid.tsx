import { useVirtualizer } from "@tanstack/react-virtual";
import { useEffect, useEffectEvent, type KeyboardEvent, type RefObject } from "react";
import type { LicenseId, SortOrder } from "@/api";
import { useHotkey } from "@/lib/hotkeys";
import { NARROW, WIDE } from "./columns";
import { GridHeader } from "./GridHeader";
import { GridRow, ROW_HEIGHT, rowElementId } from "./GridRow";
import type { Cursor } from "./useCursor";
import type { LicenseList } from "./useLicenseList";
import type { ListSelection } from "./useSelection";

const HEADER_HEIGHT = 32;
const ROWS_AHEAD = 25;
const ROWS_A_PAGE = 10;

interface LicenseGridProps {
  ref: RefObject<HTMLDivElement | null>;
  list: LicenseList;
  cursor: Cursor;
  selection?: ListSelection;
  order: SortOrder;
  onOrder: (order: SortOrder) => void;
  openId?: LicenseId;
  onOpen: (id: LicenseId) => void;
}

/** Only the rows in view are in the document. The grid is one tab stop, with a cursor inside it. */
export function LicenseGrid({ ref, list, cursor, selection, order, onOrder, openId, onOpen }: LicenseGridProps) {
  const { rows, total, filterId, pages } = list;
  const columns = openId ? NARROW : WIDE;
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => ref.current,
    estimateSize: () => ROW_HEIGHT,
    scrollMargin: HEADER_HEIGHT,
    scrollPaddingStart: HEADER_HEIGHT,
    overscan: 6,
  });
  const shown = virtual.getVirtualItems().map(({ index }) => index);

  const wantsMore =
    (shown.at(-1) ?? 0) >= rows.length - ROWS_AHEAD && pages.hasNextPage && !pages.isFetching && !pages.isError;
  const { fetchNextPage } = pages;
  useEffect(() => {
    if (wantsMore) void fetchNextPage();
  }, [wantsMore, rows.length, fetchNextPage]);
  // The cursor and the start of a Shift-click range are found by their rows, which therefore have to stay.
  const dropUnseen = useEffectEvent(() => {
    if (!selection?.count) list.dropBelow(Math.max(shown.at(-1) ?? rows.length, cursor.index));
  });
  const atRest = !virtual.isScrolling && !pages.isFetching;
  useEffect(() => {
    if (atRest) dropUnseen();
  }, [atRest]);
  useEffect(() => virtual.scrollToIndex(cursor.index), [virtual, cursor.index]);
  useEffect(() => ref.current?.scrollTo({ top: 0 }), [ref, filterId, order.by, order.reversed]);

  function go(index: number, opens = openId !== undefined) {
    const row = cursor.moveTo(index);
    ref.current?.focus({ preventScroll: true });
    if (row && opens) onOpen(row.id);
  }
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
      Home: () => go(0),
      End: () => go(rows.length - 1),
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
      aria-label="Licenses"
      aria-rowcount={total === undefined ? -1 : total + 1}
      aria-multiselectable={selection !== undefined}
      aria-activedescendant={cursor.row && shown.includes(cursor.index) ? rowElementId(cursor.row) : undefined}
      aria-busy={pages.isPlaceholderData}
      tabIndex={0}
      onKeyDown={onKeyDown}
      className="min-h-0 flex-1 overflow-y-auto outline-none"
    >
      <GridHeader columns={columns} order={order} onOrder={onOrder} selection={selection} total={total} />
      <div role="rowgroup" className="relative" style={{ height: rows.length * ROW_HEIGHT }}>
        {shown.map((index) => {
          const row = rows[index];
          const marks = { open: row?.id === openId, atCursor: index === cursor.index };
          return (
            row && (
              <GridRow
                key={row.id}
                {...{ row, index, columns, selection }}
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
