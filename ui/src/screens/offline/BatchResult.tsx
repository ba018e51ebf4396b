import type { SignedBatch, SignedOfflineKey } from "@/api";
import { Callout } from "@/components/Callout";
import { Dialog } from "@/components/Dialog";
import { Paged } from "@/components/Paged";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { plural } from "@/lib/words";
import { describeDeployments, MAILED } from "./offlineKeys";

const COLUMNS: Column<SignedOfflineKey>[] = [
  { header: "File", cell: (token) => <Truncate className="font-mono text-xs">{token.file_name}</Truncate> },
  {
    header: "Works on",
    width: "14rem",
    cell: (token) => <Truncate>{describeDeployments(token.claims.deployments)}</Truncate>,
  },
];

export interface BatchResultProps {
  batch: SignedBatch;
  folder: string;
  /** How many of them answer a request or a sale. */
  requested: number;
  onClose: () => void;
}

export function BatchResult({ batch, folder, requested, onClose }: BatchResultProps) {
  const toSend =
    requested === 0
      ? "Send each customer their file."
      : requested < batch.signed.length
        ? "Send those that were signed again."
        : "";
  return (
    <Dialog
      size="lg"
      title={`Signed ${plural(batch.signed.length, "offline key")}`}
      description={`They are in the folder ${folder}. ${toSend}`}
      onClose={onClose}
    >
      {requested > 0 && (
        <Callout tone="success" title={plural(requested, "new key")}>
          {MAILED}
        </Callout>
      )}
      {batch.refused.length > 0 && (
        <Callout tone="warning" title={`${plural(batch.refused.length, "key")} could not be signed`}>
          {batch.refused.join("\n")}
        </Callout>
      )}
      <Paged rows={batch.signed} size={8}>
        {(page) => (
          <Table label="Files" columns={COLUMNS} rows={page} rowKey={(token) => token.id} empty="No file was saved." />
        )}
      </Paged>
    </Dialog>
  );
}
