import { useMutation } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { ArchiveRestore, Download, Lock } from "lucide-react";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { api } from "@/api";
import { Button } from "@/components/Button";
import { FormDialog } from "@/components/FormDialog";
import { NewPassphrase, NO_PASSPHRASE } from "@/components/NewPassphrase";
import { backUpWorkspace } from "./backup";
import { SettingsSection } from "./SettingsSection";
import { useRestore } from "./useRestore";

export function BackupSection() {
  const backUp = useMutation({ mutationFn: () => backUpWorkspace() });
  const [encrypting, setEncrypting] = useState(false);
  const restore = useRestore({ replaces: true });
  return (
    <SettingsSection title="Backup" description="The whole workspace in one file.">
      <p>
        A backup holds every license key, so keep it somewhere safe.{" "}
        <Link to="/signing-keys" className="link">
          Private signing keys
        </Link>{" "}
        have a backup of their own. A restore keeps what it replaces in the workspace's backups folder.
      </p>
      <div className="flex flex-wrap gap-2">
        <Button icon={Download} busy={backUp.isPending} onClick={() => backUp.mutate()}>
          Back up now…
        </Button>
        <Button icon={Lock} onClick={() => setEncrypting(true)}>
          Back up encrypted…
        </Button>
        <Button icon={ArchiveRestore} onClick={restore.choose}>
          Restore a backup…
        </Button>
      </div>
      {restore.dialog}
      {encrypting && <EncryptedBackupDialog onClose={() => setEncrypting(false)} />}
    </SettingsSection>
  );
}

function EncryptedBackupDialog({ onClose }: { onClose: () => void }) {
  const form = useForm({ defaultValues: NO_PASSPHRASE });
  async function backUp({ passphrase }: typeof NO_PASSPHRASE) {
    await api.checkPassphrase(passphrase);
    await backUpWorkspace(passphrase);
    onClose();
  }
  return (
    <FormDialog title="Back up encrypted" form={form} submitLabel="Save backup…" onSubmit={backUp} onClose={onClose}>
      <NewPassphrase risk="With it and the file, anyone can read every license key." />
    </FormDialog>
  );
}
