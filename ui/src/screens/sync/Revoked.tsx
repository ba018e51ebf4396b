import { useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { api, queries, type SyncStatus } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { TypedConfirm } from "@/components/TypedConfirm";
import { formatList, plural } from "@/lib/words";
import { ConnectDialog } from "../settings/ConnectDialog";

export function Revoked({ status: { server, revocation, pending, review } }: { status: SyncStatus }) {
  const client = useQueryClient();
  const [dialog, setDialog] = useState<"connect" | "remove" | null>(null);
  const close = () => setDialog(null);
  const unsent = formatList([
    ...(pending > 0 ? [plural(pending, "unsent change")] : []),
    ...(review > 0 ? [`${plural(review, "change")} to review`] : []),
  ]);

  async function remove() {
    await api.removeCopy();
    await client.invalidateQueries(queries.syncStatus);
  }

  return (
    <>
      <Callout
        tone="danger"
        title={revocation?.asked_to_remove_copy ? "An admin asks you to remove this desk's copy" : undefined}
      >
        This desk no longer syncs, but it still holds a copy of the licenses and customers.{" "}
        {unsent
          ? `It has ${unsent} that would go with the copy. To keep your work, ask an admin for a new token.`
          : "Remove the copy, or ask an admin for a new token."}
        <div className="mt-2 mb-1 flex gap-2">
          <Button onClick={() => setDialog("connect")}>Enter a new token…</Button>
          <Button onClick={() => setDialog("remove")}>Remove this desk's copy…</Button>
        </div>
      </Callout>
      {dialog === "connect" && <ConnectDialog server={server} onClose={close} />}
      {dialog === "remove" && (
        <TypedConfirm
          size="md"
          title="Remove this desk's copy?"
          phrase="remove"
          confirmLabel="Remove copy"
          onConfirm={remove}
          onClose={close}
        >
          <p>
            The licenses, customers, history and automatic backups leave this computer. The server keeps its own, and
            signing keys stay in the key store. This cannot be undone.
          </p>
          {unsent && <Callout tone="warning">{unsent} will be lost for good.</Callout>}
        </TypedConfirm>
      )}
    </>
  );
}
