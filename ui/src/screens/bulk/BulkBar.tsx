import { useMutation } from "@tanstack/react-query";
import { ChevronDown, X } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/Button";
import { IconButton } from "@/components/IconButton";
import { Menu } from "@/components/Menu";
import { PageHeader } from "@/components/PageHeader";
import { toast } from "@/lib/toast";
import { formatCount, plural } from "@/lib/words";
import { ActionButton } from "@/screens/license/ActionButton";
import { ADD_ON } from "@/screens/license/changes/addOns";
import type { Change } from "@/screens/license/changes/change";
import { EXTEND, RENEW, RESUME, REVOKE, SUSPEND } from "@/screens/license/changes/lifecycle";
import { TRANSFER } from "@/screens/license/changes/transfer";
import { LICENSE_ACTIONS, type LicenseActionInfo } from "@/screens/license/licenseActions";
import type { ListSelection } from "@/screens/licenses/useSelection";
import { SignBatchDialog } from "@/screens/offline/SignBatchDialog";
import { OfferActions, type Action } from "@/shell/actions";
import { useWorkspace, whoMay } from "@/shell/workspace";
import { BulkDialog } from "./BulkDialog";
import { selectedIds } from "./selectedIds";
import { CHANGE_TIER } from "./tierChange";

const { renew, extend, tier, addOn, suspend, resume, transfer, sign, revoke } = LICENSE_ACTIONS;
const BULK: [LicenseActionInfo, Change | "sign"][] = [
  [renew, RENEW],
  [extend, EXTEND],
  [tier, CHANGE_TIER],
  [addOn, ADD_ON],
  [suspend, SUSPEND],
  [{ ...resume, hotkey: undefined }, RESUME],
  [transfer, TRANSFER],
  [{ ...sign, label: "Sign offline keys" }, "sign"],
  [revoke, REVOKE],
];

/** Takes the place of the list's header while licenses are selected. */
export function BulkBar({ selection, narrow }: { selection: ListSelection; narrow: boolean }) {
  const { permissions } = useWorkspace();
  const [change, setChange] = useState<Change | null>(null);
  const toSign = useMutation({ mutationFn: selectedIds, onError: (error) => toast.error(error) });

  const actions = BULK.map(([{ needs = "edit_licenses", ...info }, opens]): Action => ({
    ...info,
    denied: permissions.includes(needs) ? undefined : whoMay(needs),
    // Beside an open license, the letters are that license's.
    hotkey: narrow ? undefined : info.hotkey,
    onSelect: () => (opens === "sign" ? toSign.mutate(selection.value) : setChange(opens)),
  }));
  const inSight = narrow ? 0 : 3;

  const buttons = (
    <>
      {actions.slice(0, inSight).map((action) => (
        <ActionButton key={action.label} action={action} />
      ))}
      <Menu
        items={actions.slice(inSight)}
        trigger={
          <Button busy={toSign.isPending} aria-label={narrow ? "Actions for the selection" : "More for the selection"}>
            {narrow ? "Actions" : "More"}
            <ChevronDown aria-hidden className="-mr-1" />
          </Button>
        }
      />
      <IconButton icon={X} label="Clear selection" hotkey="escape" className="-mr-2" onClick={selection.clear} />
    </>
  );
  return (
    <>
      <PageHeader title={`${formatCount(selection.count)} selected`} actions={buttons} />
      <OfferActions contextual heading={plural(selection.count, "selected license")} actions={actions} />
      {change && (
        <BulkDialog
          change={change}
          selection={selection.value}
          count={selection.count}
          onDone={selection.clear}
          onClose={() => setChange(null)}
        />
      )}
      {/* With no ids it would offer the whole signing queue. */}
      {toSign.data && toSign.data.length > 0 && <SignBatchDialog licenses={toSign.data} onClose={toSign.reset} />}
    </>
  );
}
