import type { SignedBatch, SignedOfflineKey } from "@/api";
import { Callout } from "@/components/Callout";
import { Dialog } from "@/components/Dialog";
import { Paged } from "@/components/Paged";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { plural } from "@/lib/words";
import { describeDeployments } from "./offlineKeys";

const COLUMNS: Column<SignedOfflineKey>[] = [
  { header: "File", cell: (token) => <Truncate className="font-mono text-xs">{token.file_name}</Truncate> },
  {
    header: "Works on",
    width: "14rem",
    cell: (token) => <Truncate>{describeDeployments(token.claims.deployments)}</Truncate>,
  },
];

export function BatchResult({ batch, folder, onClose }: { batch: SignedBatch; folder: string; onClose: () => void }) {
  return (
    <Dialog
      size="lg"
      title={`Signed ${plural(batch.signed.length, "offline key")}`}
      description={`They are in the folder ${folder}. Send each customer their file.`}
      onClose={onClose}
    >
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
