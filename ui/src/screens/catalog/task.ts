import type { CatalogEdit, FullProduct, FullTier } from "@/api";

export interface Proposal {
  title: string;
  description?: string;
  confirmLabel: string;
  danger?: boolean;
  edit: CatalogEdit;
}

/** The dialog that is open over the catalog. An editor without its item makes a new one. */
export type Task =
  | { type: "tier"; tier?: FullTier; copyOf?: FullTier }
  | { type: "product"; product?: FullProduct }
  | { type: "file"; name: string; text: string }
  | ({ type: "confirm" } & Proposal);

export type Open = (task: Task) => void;

export const EVERY_PRODUCT = "*";
