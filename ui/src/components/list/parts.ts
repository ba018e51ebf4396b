import type { ReactNode } from "react";
import type { Sort, SortOrder } from "@/api";

export interface ListRow {
  id: string;
}

export interface ListColumn<Row> {
  header: string;
  sort?: Sort;
  className: string;
  cell: (row: Row) => ReactNode;
}

export interface Sorting {
  order: SortOrder;
  onOrder: (order: SortOrder) => void;
}

export interface GridSelection<Row> {
  count: number;
  has: (id: string) => boolean;
  toggle: (id: string, range?: boolean) => void;
  selectAll: () => void;
  clear: () => void;
  /** What a row's checkbox calls it. */
  nameOf: (row: Row) => string;
}

export type Edge = "first" | "last";

/** The part of a long list that is loaded. Indexes count from the first loaded row. */
export interface LoadedRows<Row> {
  rows: readonly Row[];
  /** Changes with what the list is of. */
  filterId: string;
  total?: number;
  /** How many rows come before the loaded ones, in a list that is being read from its end. */
  skipped: number;
  /** The rows are still those of the question before. */
  behind: boolean;
  fetching: boolean;
  holds: (edge: Edge) => boolean;
  /** A list that can be read from either end starts afresh at this one. */
  readFrom?: (edge: Edge) => void;
  needsMore: (indexes: number[]) => boolean;
  fetchMore: () => unknown;
  keepOnly: (indexes: number[]) => void;
}
