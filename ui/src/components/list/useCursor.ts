import { useState } from "react";
import type { Edge, ListRow, LoadedRows } from "./parts";

export type Cursor<Row extends ListRow> = ReturnType<typeof useCursor<Row>>;

interface CursorState {
  filterId: string;
  openId?: string;
  id?: string;
  /** It keeps to this end of the loaded rows, however many more arrive. */
  edge?: Edge;
}

/** The row that the keyboard is on. It goes by id, so it stays put when a sync adds rows above it. */
export function useCursor<Row extends ListRow>(
  { rows, skipped, filterId }: LoadedRows<Row>,
  openId: string | undefined,
) {
  const [state, setState] = useState<CursorState>({ filterId, openId, id: openId });
  if (state.openId !== openId) setState({ filterId, openId, id: openId ?? state.id });
  else if (state.filterId !== filterId) setState({ filterId, openId });

  const found = rows.findIndex((row) => row.id === state.id);
  // Without its row, it goes to the end that the list is read from.
  const edge = state.edge ?? (skipped > 0 ? "last" : "first");
  const index = found >= 0 ? found : edge === "last" ? Math.max(0, rows.length - 1) : 0;
  return {
    index,
    row: rows[index],
    edge: state.edge,
    keepTo: (edge: Edge) => setState({ filterId, openId, edge }),
    /** Gives the row that it lands on. */
    moveTo(wanted: number) {
      const row = rows[Math.max(0, Math.min(wanted, rows.length - 1))];
      setState({ filterId, openId, id: row?.id });
      return row;
    },
  };
}
