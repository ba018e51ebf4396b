import { ArrowRightLeft, Copy, FileDown, List, Merge, NotebookPen, Pencil, Plus, Receipt, UserX } from "lucide-react";
import type { Permission } from "@/api";
import type { Action } from "@/shell/actions";

/** Everything that can be done with one customer, in the order of the palette and the shortcuts sheet. */
export const CUSTOMER_ACTIONS = {
  edit: { label: "Edit customer", icon: Pencil, hotkey: "e", keywords: "name email address", needs: "edit_licenses" },
  issue: { label: "Issue another license", icon: Plus, hotkey: "n", needs: "edit_licenses" },
  note: { label: "Add a note", icon: NotebookPen, hotkey: "a", needs: "edit_licenses" },
  email: { label: "Copy email", icon: Copy, hotkey: "c", keywords: "address", needs: "browse" },
  orders: { label: "Copy orders", icon: Receipt, hotkey: "p", keywords: "paid payments invoices", needs: "browse" },
  list: { label: "Show in the license list", icon: List, hotkey: "l", needs: "browse" },
  transfer: {
    label: "Transfer their licenses…",
    icon: ArrowRightLeft,
    hotkey: "t",
    keywords: "move bought",
    needs: "edit_licenses",
  },
  merge: { label: "Merge with another…", icon: Merge, hotkey: "m", keywords: "duplicate", needs: "edit_licenses" },
  export: { label: "Export their data…", icon: FileDown, hotkey: "x", keywords: "gdpr privacy", needs: "administer" },
  erase: {
    label: "Erase…",
    icon: UserX,
    hotkey: "d",
    keywords: "gdpr privacy forget delete",
    danger: true,
    needs: "administer",
  },
} satisfies Record<string, Omit<Action, "onSelect"> & { needs: Permission }>;

export type CustomerActions = Record<keyof typeof CUSTOMER_ACTIONS, Action>;
