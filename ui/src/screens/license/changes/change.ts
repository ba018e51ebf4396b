import type { ReactNode } from "react";
import type { LicenseAction } from "@/api";

/** A change's form, by the backend's field names, so that a refusal lands on its field. */
export type Values = Record<string, string | undefined>;

/** One kind of change, as both the dialog for one license and the dialog for many present it. */
export interface Change {
  /** Heads the dialog, before "license" or "12 licenses". */
  verb: string;
  /** For one license, where the verb alone does not say it. */
  title?: string;
  about?: string;
  danger?: boolean;
  /** To be typed before it runs. */
  phrase?: string;
  /** The form shows the whole effect, and needs no preview or reason. */
  plain?: boolean;
  /** What the preview says where the license itself does not change. */
  unchanged?: string;
  defaults?: Values;
  fields?: ReactNode;
  /** Null until enough is filled in. */
  action: (values: Values) => LicenseAction | null;
  /** What makes room for it, in the same change. Only for one license. */
  first?: (values: Values) => LicenseAction[];
}

export function actionsOf({ first, action }: Change, values: Values): LicenseAction[] | null {
  const last = action(values);
  return last && [...(first?.(values) ?? []), last];
}

/** A list as people paste it: one a line, or parted by commas or spaces. */
export function splitList(text = ""): string[] {
  return text.split(/[\s,;]+/).filter(Boolean);
}
