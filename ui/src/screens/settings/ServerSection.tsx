import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { queries } from "@/api";
import { Button } from "@/components/Button";
import { DescriptionList } from "@/components/DescriptionList";
import { useWorkspace } from "@/shell/workspace";
import { ConnectDialog } from "./ConnectDialog";
import { ROLES } from "./roles";
import { SettingsSection } from "./SettingsSection";
import { UnlockDialog } from "./UnlockDialog";

export function ServerSection() {
  const { actor, keystore, locked } = useWorkspace();
  const status = useQuery(queries.syncStatus).data;
  const [dialog, setDialog] = useState<"connect" | "unlock" | null>(null);
  const close = () => setDialog(null);
  const keyFile = `A passphrase file, ${locked ? "locked" : "unlocked"}`;
  return (
    <SettingsSection title="Server" description="Where this desk syncs, and who it acts as.">
      <DescriptionList
        items={[
          { label: "Address", value: status && (status.server ?? "None: this desk works alone") },
          { label: "You are", value: actor.name },
          { label: "Role", value: `${ROLES[actor.role].label}: may ${ROLES[actor.role].may}` },
          { label: "Secrets are in", value: keystore === "os" ? "The OS keyring" : keyFile },
        ]}
      />
      <div className="flex gap-2">
        <Button disabled={!status} onClick={() => setDialog("connect")}>
          {status?.server ? "Replace token or address…" : "Connect to a server…"}
        </Button>
        {locked && <Button onClick={() => setDialog("unlock")}>Unlock…</Button>}
      </div>
      {dialog === "connect" && <ConnectDialog server={status?.server ?? null} onClose={close} />}
      {dialog === "unlock" && <UnlockDialog onClose={close} />}
    </SettingsSection>
  );
}
