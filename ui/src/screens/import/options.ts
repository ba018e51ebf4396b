import type { ReactNode } from "react";
import type { ColumnChoice, Field, ImportOptions, Picked, Renaming } from "@/api";

export type Options = Required<ImportOptions>;

export const NO_OPTIONS: Options = {
  columns: [],
  tiers: [],
  default_tier: null,
  statuses: [],
  date_order: null,
  encoding: null,
  sheet: null,
  skip_bad: false,
};

/** What the steps before the import share. */
export interface Draft {
  file: Picked;
  options: Options;
  onOptions: (options: Options) => void;
  onPreview: () => void;
  /** False while no job runs. */
  progress: ReactNode;
}

/** A field is read from one column, so the column that had it is left unused. */
export function withColumn(choices: readonly ColumnChoice[], header: string, field: Field | null): ColumnChoice[] {
  const others = choices.filter((choice) => choice.header !== header);
  return [...others.map((choice) => (choice.field === field ? { ...choice, field: null } : choice)), { header, field }];
}

/** An empty `to` takes the renaming back. */
export function withRenaming(renamings: readonly Renaming[], from: string, to: string): Renaming[] {
  return [...renamings.filter((renaming) => renaming.from !== from), ...(to ? [{ from, to }] : [])];
}
