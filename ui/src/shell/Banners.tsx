import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { useMatchRoute, useNavigate } from "@tanstack/react-router";
import { FlaskConical, Lock, ShieldX } from "lucide-react";
import { useState } from "react";
import { api, queries } from "@/api";
import { Button } from "@/components/Button";
import { toast } from "@/lib/toast";
import { UnlockDialog } from "@/screens/settings/UnlockDialog";
import { BackupReminder } from "@/screens/signing-keys/BackupReminder";
import { Banner } from "./Banner";
import { useWorkspace } from "./workspace";

export function Banners() {
  const { sample, locked } = useWorkspace();
  const [unlocking, setUnlocking] = useState(false);
  return (
    <section aria-label="About this workspace" className="shrink-0">
      <RevokedBanner />
      {sample ? <SampleBanner /> : <BackupReminder />}
      {locked && (
        <Banner
          tone="warning"
          icon={Lock}
          action={
            <Button size="sm" onClick={() => setUnlocking(true)}>
              Unlock…
            </Button>
          }
        >
          The key file is locked. Signing and syncing wait for its passphrase.
        </Banner>
      )}
      {unlocking && <UnlockDialog onClose={() => setUnlocking(false)} />}
    </section>
  );
}

function RevokedBanner() {
  const revocation = useQuery(queries.syncStatus).data?.revocation;
  const [navigate, isAt] = [useNavigate(), useMatchRoute()];
  if (!revocation || isAt({ to: "/sync" })) return null;
  const action = (
    <Button size="sm" onClick={() => void navigate({ to: "/sync" })}>
      See what to do
    </Button>
  );
  return (
    <Banner tone="danger" icon={ShieldX} action={action}>
      This desk's token is revoked. Its records may be out of date, and changes do not reach the server.
    </Banner>
  );
}

function SampleBanner() {
  const client = useQueryClient();
  const navigate = useNavigate();
  const leave = useMutation({
    mutationFn: api.leaveSampleWorkspace,
    // Reset, not refreshed: no made-up record may show for a moment in the real workspace that follows.
    onSuccess: () => Promise.all([client.resetQueries(), navigate({ to: "/" })]),
    onError: (error) => toast.error(error),
  });
  const action = (
    <Button size="sm" busy={leave.isPending} onClick={() => leave.mutate()}>
      Leave sample data
    </Button>
  );
  return (
    <Banner tone="accent" icon={FlaskConical} action={action}>
      This is sample data. Every customer is made up, so try anything.
    </Banner>
  );
}
