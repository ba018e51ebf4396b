import {
  ArrowRightLeft,
  ArrowUpDown,
  Ban,
  CalendarPlus,
  CircleSlash,
  Copy,
  FileKey,
  Globe,
  KeyRound,
  NotebookPen,
  PackagePlus,
  Pause,
  Play,
  Receipt,
  RotateCw,
  Send,
  SlidersHorizontal,
  Stethoscope,
  Undo2,
  User,
  UserRoundPen,
} from "lucide-react";
import type { LicenseView, Permission } from "@/api";
import type { Action } from "@/shell/actions";
import { ADD_ON } from "./changes/addOns";
import type { Change } from "./changes/change";
import { CANCEL, EXTEND, REINSTATE, RENEW, RESUME, REVOKE, SUSPEND } from "./changes/lifecycle";
import { TRANSFER } from "./changes/transfer";

export interface LicenseActionInfo extends Omit<Action, "onSelect"> {
  /** The dialog that it opens, where that is the same for every license. */
  change?: Change;
  /** Its group in the toolbar's menu. */
  group?: "more" | "stop";
  /** `edit_licenses` where it is left out. */
  needs?: Permission;
  /** Where it is worth offering; on all but a revoked license where it is left out. The backend decides the rest. */
  when?: (license: LicenseView) => boolean;
}

const always = () => true;

/** Everything that can be done with one license, in the order of the palette and the shortcuts sheet. */
export const LICENSE_ACTIONS = {
  copy: { label: "Copy key", icon: Copy, hotkey: "c", needs: "see_keys", when: always },
  tier: { label: "Change tier", icon: ArrowUpDown, hotkey: "t", keywords: "upgrade downgrade convert" },
  renew: { label: "Renew", change: RENEW, icon: RotateCw, hotkey: "r" },
  extend: { label: "Extend", change: EXTEND, icon: CalendarPlus, hotkey: "e", keywords: "days" },
  addOn: {
    label: "Add add-on",
    change: ADD_ON,
    icon: PackagePlus,
    hotkey: "a",
    keywords: "addon product feature limit",
  },
  activate: { label: "Activate", icon: Globe, hotkey: "v", keywords: "seat site domain machine" },
  move: {
    label: "Move a seat",
    icon: ArrowRightLeft,
    hotkey: "w",
    keywords: "new domain site machine swap",
    when: ({ status, activations }) => status !== "revoked" && activations.length > 0,
  },
  terms: {
    label: "Edit terms",
    icon: SlidersHorizontal,
    hotkey: "m",
    keywords: "expiry seats grace allowed domains ips",
  },
  notes: { label: "Edit notes", icon: NotebookPen, hotkey: "n", when: always },
  diagnose: { label: "Diagnose this key", icon: Stethoscope, hotkey: "d", needs: "see_keys", when: always },
  customer: { label: "Open customer", icon: User, hotkey: "u", needs: "browse", when: always },
  sign: { label: "Sign offline key", icon: FileKey, hotkey: "o", needs: "administer" },
  send: { label: "Send the key…", group: "more", icon: Send, hotkey: "l", keywords: "mail email resend lost" },
  order: {
    label: "Record an order…",
    group: "more",
    icon: Receipt,
    hotkey: "p",
    keywords: "payment invoice refund dispute",
  },
  suspend: {
    label: "Suspend",
    change: SUSPEND,
    group: "more",
    icon: Pause,
    hotkey: "s",
    when: ({ status }) => status !== "suspended" && status !== "revoked",
  },
  // Staff's own suspension outlasts one that a payment would lift. The shortcut belongs to `resume` meanwhile.
  suspendToo: {
    label: "Suspend",
    change: SUSPEND,
    group: "more",
    icon: Pause,
    when: ({ status, suspensions }) => status === "suspended" && suspensions.every(({ cause }) => cause !== "staff"),
  },
  resume: {
    label: "Resume",
    change: RESUME,
    group: "more",
    icon: Play,
    hotkey: "s",
    when: ({ status }) => status === "suspended",
  },
  reinstate: {
    label: "Reinstate",
    change: REINSTATE,
    group: "more",
    icon: Undo2,
    hotkey: "i",
    keywords: "uncancel restore",
    when: ({ status }) => status === "cancelled",
  },
  transfer: {
    label: "Transfer to another customer",
    change: TRANSFER,
    group: "more",
    icon: UserRoundPen,
    keywords: "owner move",
  },
  rekey: { label: "Replace key", group: "more", icon: KeyRound, keywords: "rekey leaked" },
  cancel: {
    label: "Cancel license",
    change: CANCEL,
    group: "stop",
    icon: CircleSlash,
    needs: "cancel",
    when: ({ status }) => status !== "cancelled" && status !== "revoked",
  },
  revoke: { label: "Revoke", change: REVOKE, group: "stop", icon: Ban, needs: "administer", danger: true },
} satisfies Record<string, LicenseActionInfo>;

export type LicenseActionName = keyof typeof LICENSE_ACTIONS;

/** Those that do something other than open a `change`. */
export type OtherActionName = {
  [Name in LicenseActionName]: (typeof LICENSE_ACTIONS)[Name] extends { change: Change } ? never : Name;
}[LicenseActionName];
