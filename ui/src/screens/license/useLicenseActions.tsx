import { useNavigate } from "@tanstack/react-router";
import { useState } from "react";
import type { LicenseDetail, Permission } from "@/api";
import { SignDialog } from "@/screens/offline/SignDialog";
import type { Action } from "@/shell/actions";
import { useWorkspace, whoMay } from "@/shell/workspace";
import type { Change } from "./changes/change";
import { ChangeDialog } from "./changes/ChangeDialog";
import { replaceKey } from "./changes/rekey";
import { activate, moveSeat } from "./changes/seats";
import { editNotes, editTerms } from "./changes/terms";
import { copyAndSay } from "./copy";
import {
  LICENSE_ACTIONS,
  type LicenseActionInfo,
  type LicenseActionName,
  type OtherActionName,
} from "./licenseActions";
import { useRecordOrder } from "./orders/useRecordOrder";
import { SendKeyDialog } from "./SendKeyDialog";
import { ChangeTierDialog } from "./tier/ChangeTierDialog";

/** What each part of a license's page is given. */
export interface OpenLicense extends LicenseDetail {
  /** Only those that the license's state leaves open. Those that this role lacks are `denied`. */
  actions: Partial<Record<LicenseActionName, Action & Pick<LicenseActionInfo, "group">>>;
  /** Opens the dialog for a change; null where this release may not edit. */
  start: ((change: Change) => void) | null;
  /** Who may edit, where this role may not. */
  denied?: string;
}

/** Reading and stopping a license are safe under any rule, even one that only a newer release knows. */
const ALWAYS_SAFE: LicenseActionName[] = ["copy", "customer", "suspend", "suspendToo", "revoke"];

export function useLicenseActions(detail: LicenseDetail) {
  const { license } = detail;
  const navigate = useNavigate();
  const { permissions } = useWorkspace();
  const [open, setOpen] = useState<Change | "tier" | "sign" | "send" | null>(null);
  const onClose = () => setOpen(null);
  const recordOrder = useRecordOrder(detail);

  const runs: Record<OtherActionName, () => void> = {
    copy: () => void copyAndSay(license.key, "key"),
    tier: () => setOpen("tier"),
    activate: () => setOpen(activate(license.binding)),
    move: () => setOpen(moveSeat(license)),
    rekey: () => setOpen(replaceKey(detail)),
    terms: () => setOpen(editTerms(detail)),
    notes: () => setOpen(editNotes(license.notes)),
    diagnose: () => void navigate({ to: "/diagnose", search: { key: license.key } }),
    customer: () => void navigate({ to: "/customers/$id", params: { id: license.customer_id } }),
    sign: () => setOpen("sign"),
    send: () => setOpen("send"),
    order: () => setOpen(recordOrder()),
  };

  const deniedFor = (needs: Permission) => (permissions.includes(needs) ? undefined : whoMay(needs));
  const actions: OpenLicense["actions"] = {};
  for (const [name, info] of Object.entries(LICENSE_ACTIONS) as [LicenseActionName, LicenseActionInfo][]) {
    if (detail.needs_update && !ALWAYS_SAFE.includes(name)) continue;
    const { change, needs = "edit_licenses", when = ({ status }) => status !== "revoked" } = info;
    const onSelect = change ? () => setOpen(change) : runs[name as OtherActionName];
    if (when(license)) actions[name] = { ...info, onSelect, denied: deniedFor(needs) };
  }

  const start = detail.needs_update ? null : setOpen;
  const record: OpenLicense = { ...detail, actions, start, denied: deniedFor("edit_licenses") };
  const dialog =
    open === "tier" ? (
      <ChangeTierDialog id={license.id} onClose={onClose} />
    ) : open === "sign" ? (
      <SignDialog license={license.id} onClose={onClose} />
    ) : open === "send" ? (
      <SendKeyDialog license={license.id} onClose={onClose} />
    ) : (
      open && <ChangeDialog license={license} change={open} onClose={onClose} />
    );
  return { record, dialog };
}
