import { useQuery, useQueryClient } from "@tanstack/react-query";
import { useNavigate } from "@tanstack/react-router";
import { ShieldX } from "lucide-react";
import { useEffect, useState } from "react";
import { queries } from "@/api";
import { Button } from "@/components/Button";
import { Welcome } from "../first-run/Welcome";
import { ConnectDialog } from "../settings/ConnectDialog";

/** In place of the usual screens, which would be empty and invite changes that can go nowhere. */
export function CopyRemovedScreen() {
  const [client, navigate] = [useQueryClient(), useNavigate()];
  const { data: status } = useQuery(queries.syncStatus);
  const [connecting, setConnecting] = useState(false);
  // The window forgets the records too, and which of them was open.
  useEffect(() => {
    client.removeQueries({ type: "inactive" });
    void navigate({ to: "/" });
  }, [client, navigate]);

  return (
    <Welcome
      icon={ShieldX}
      tone="warning"
      title="This desk's copy was removed"
      description={`Its token is revoked${status?.revocation?.asked_to_remove_copy ? ", and an admin asked for the removal" : ""}.`}
      footer={status?.server && `It synced with ${status.server}`}
    >
      <p>
        The licenses, customers and history are no longer on this computer. Signing keys are still in the key store, and
        backups or exports that you saved yourself are where you put them.
      </p>
      <div className="mt-4 flex items-center justify-between gap-3 border-t pt-4">
        <p className="text-muted">A new token brings the records back from the server.</p>
        <Button variant="primary" onClick={() => setConnecting(true)}>
          Enter a new token…
        </Button>
      </div>
      {connecting && <ConnectDialog server={status?.server ?? null} onClose={() => setConnecting(false)} />}
    </Welcome>
  );
}
