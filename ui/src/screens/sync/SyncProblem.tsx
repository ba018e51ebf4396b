import { useState } from "react";
import type { Failure } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { sentence } from "@/lib/sentence";
import { ConnectDialog } from "../settings/ConnectDialog";
import { UnlockDialog } from "../settings/UnlockDialog";

type Way = "connect" | "unlock";

const WAYS_OUT: Partial<Record<string, { label: string; dialog: Way }>> = {
  unauthorized: { label: "Enter a new token…", dialog: "connect" },
  forbidden: { label: "Enter a new token…", dialog: "connect" },
  unreachable: { label: "Change address…", dialog: "connect" },
  not_allowed: { label: "Change address…", dialog: "connect" },
  passphrase_needed: { label: "Unlock…", dialog: "unlock" },
  wrong_passphrase: { label: "Unlock…", dialog: "unlock" },
};

export function SyncProblem({ problem, paused, server }: { problem: Failure; paused: boolean; server: string | null }) {
  const [dialog, setDialog] = useState<Way | null>(null);
  const way = WAYS_OUT[problem.code];
  const close = () => setDialog(null);
  return (
    <>
      <Callout
        tone={paused ? "danger" : "warning"}
        action={way && <Button onClick={() => setDialog(way.dialog)}>{way.label}</Button>}
      >
        {sentence(problem.message)}
        <p className="text-muted">
          {paused
            ? `You can keep working: changes wait here${way ? "." : " until you choose Sync now."}`
            : "Keydesk keeps trying by itself, and you can keep working."}
        </p>
      </Callout>
      {dialog === "connect" && <ConnectDialog server={server} onClose={close} />}
      {dialog === "unlock" && <UnlockDialog onClose={close} />}
    </>
  );
}
