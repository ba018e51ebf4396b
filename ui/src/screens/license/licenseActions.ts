import {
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
  RotateCw,
  SlidersHorizontal,
  Stethoscope,
  User,
} from "lucide-react";
import type { Permission, Status } from "@/api";
import type { Action } from "@/shell/actions";
import { ADD_ON } from "./changes/addOns";
import type { Change } from "./changes/change";
import { CANCEL, EXTEND, REKEY, RENEW, RESUME, REVOKE, SUSPEND } from "./changes/lifecycle";

export interface LicenseActionInfo extends Omit<Action, "onSelect"> {
  /** The dialog that it opens, where that is the same for every license. */
  change?: Change;
  /** Its group in the toolbar's menu. */
  group?: "more" | "stop";
  /** `edit_licenses` where it is left out. */
  needs?: Permission;
  /** Where it is worth offering; on all but a revoked license where it is left out. The backend decides the rest. */
  when?: (status: Status) => boolean;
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
  suspend: {
    label: "Suspend",
    change: SUSPEND,
    group: "more",
    icon: Pause,
    hotkey: "s",
    when: (status) => status !== "suspended" && status !== "revoked",
  },
  resume: {
    label: "Resume",
    change: RESUME,
    group: "more",
    icon: Play,
    hotkey: "s",
    when: (status) => status === "suspended",
  },
  rekey: { label: "Replace key", change: REKEY, group: "more", icon: KeyRound, keywords: "rekey leaked" },
  cancel: {
    label: "Cancel license",
    change: CANCEL,
    group: "stop",
    icon: CircleSlash,
    needs: "cancel",
    when: (status) => status !== "cancelled" && status !== "revoked",
  },
  revoke: { label: "Revoke", change: REVOKE, group: "stop", icon: Ban, needs: "administer", danger: true },
} satisfies Record<string, LicenseActionInfo>;

export type LicenseActionName = keyof typeof LICENSE_ACTIONS;

/** Those that do something other than open a `change`. */
export type OtherActionName = {
  [Name in LicenseActionName]: (typeof LICENSE_ACTIONS)[Name] extends { change: Change } ? never : Name;
}[LicenseActionName];
