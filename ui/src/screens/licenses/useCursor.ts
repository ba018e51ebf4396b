import { useState } from "react";
import type { LicenseId } from "@/api";
import type { LicenseList } from "./useLicenseList";

export type Cursor = ReturnType<typeof useCursor>;

/** The row that the keyboard is on. It goes by id, so it stays put when a sync adds rows above it. */
export function useCursor({ rows, filterId }: LicenseList, openId: LicenseId | undefined) {
  const [state, setState] = useState({ filterId, openId, id: openId });
  if (state.openId !== openId) setState({ filterId, openId, id: openId ?? state.id });
  else if (state.filterId !== filterId) setState({ filterId, openId, id: undefined });

  const index = Math.max(
    0,
    rows.findIndex((row) => row.id === state.id),
  );
  return {
    index,
    row: rows[index],
    /** Gives the row that it lands on. */
    moveTo(wanted: number) {
      const row = rows[Math.max(0, Math.min(wanted, rows.length - 1))];
      setState({ ...state, id: row?.id });
      return row;
    },
  };
}
