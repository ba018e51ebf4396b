import { ShieldAlert } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/Button";
import { Banner } from "@/shell/Banner";
import { useMay, useWorkspace } from "@/shell/workspace";
import { BackUpKeysDialog } from "./BackUpKeysDialog";

/** It cannot be dismissed: a vendor who loses the key cannot sign for any product that has shipped. */
export function BackupReminder() {
  const { backup_needed: needed } = useWorkspace();
  const admin = useMay("administer");
  const [open, setOpen] = useState(false);
  if (!needed || !admin) return null;
  const backUp = (
    <Button size="sm" onClick={() => setOpen(true)}>
      Back up now…
    </Button>
  );
  return (
    <>
      <Banner tone="warning" icon={ShieldAlert} action={backUp}>
        A signing key has no backup. If this computer is lost, so is the key.
      </Banner>
      {open && <BackUpKeysDialog onClose={() => setOpen(false)} />}
    </>
  );
}
