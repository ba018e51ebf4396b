import { useQuery } from "@tanstack/react-query";
import { queries, type LicenseId } from "@/api";
import { Dialog } from "@/components/Dialog";
import { ErrorState } from "@/components/ErrorState";
import { BulkDialog } from "@/screens/bulk/BulkDialog";
import type { Change } from "./changes/change";
import { ChangeDialog } from "./changes/ChangeDialog";
import { TRANSFER } from "./changes/transfer";

interface TransferDialogProps {
  licenses: LicenseId[];
  /** The new owner's address, to start with. */
  email?: string;
  onClose: () => void;
}

/** Gives licenses to another customer, as one change with one undo. */
export function TransferDialog({ licenses, email = "", onClose }: TransferDialogProps) {
  const change = { ...TRANSFER, defaults: { ...TRANSFER.defaults, email } };
  const [only] = licenses;
  if (only && licenses.length === 1) return <TransferOne id={only} change={change} onClose={onClose} />;
  const selection = { type: "licenses", ids: licenses } as const;
  return (
    <BulkDialog change={change} selection={selection} count={licenses.length} onDone={onClose} onClose={onClose} />
  );
}

function TransferOne({ id, change, onClose }: { id: LicenseId; change: Change; onClose: () => void }) {
  const { data, error, refetch } = useQuery(queries.license(id));
  if (data) return <ChangeDialog license={data.license} change={change} onClose={onClose} />;
  return (
    error && (
      <Dialog title="Transfer license" onClose={onClose}>
        <ErrorState error={error} onRetry={refetch} />
      </Dialog>
    )
  );
}
