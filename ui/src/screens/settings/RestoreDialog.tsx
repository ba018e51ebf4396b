import { useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, queries, type Picked } from "@/api";
import { Callout } from "@/components/Callout";
import { FormDialog } from "@/components/FormDialog";
import { TextField } from "@/components/TextField";
import { copyText } from "@/lib/clipboard";
import { toAppError } from "@/lib/errors";
import { toast } from "@/lib/toast";

export function RestoreDialog({ file, replaces, onClose }: { file: Picked; replaces: boolean; onClose: () => void }) {
  const client = useQueryClient();
  const form = useForm({ defaultValues: { passphrase: "" } });
  const [isEncrypted, setEncrypted] = useState(false);

  async function restore({ passphrase }: { passphrase: string }) {
    try {
      const kept = await api.restoreWorkspace(file, passphrase || null);
      // A toast, because the screen under this dialog may be about to give way to the workspace.
      toast.success(`Restored ${file.name}`, {
        description: kept ? `The replaced data is kept in ${kept}` : undefined,
        action: kept ? { label: "Copy path", run: () => copyText(kept) } : undefined,
      });
      onClose();
    } catch (thrown) {
      if (isEncrypted || toAppError(thrown).code !== "passphrase_needed") throw thrown;
      setEncrypted(true);
    } finally {
      // Even a refused restore closes the workspace, and nothing else answers until `startup` has reopened it.
      await client.refetchQueries(queries.startup);
      void client.invalidateQueries();
    }
  }

  return (
    <FormDialog
      title="Restore this backup?"
      description={file.name}
      form={form}
      danger={replaces}
      submitLabel="Restore"
      onSubmit={restore}
      onClose={onClose}
    >
      {replaces && (
        <Callout tone="warning" title="It replaces everything in this workspace">
          What is here now is kept in the workspace's backups folder, so you can go back to it.
        </Callout>
      )}
      {isEncrypted && (
        <TextField
          name="passphrase"
          type="password"
          label="Backup passphrase"
          hint="This backup is encrypted."
          autoFocus
        />
      )}
      <p className="text-muted">
        A backup holds licenses, the catalog, history and unsynced changes. Signing keys and the server's token are not
        in it: on another computer, restore the keys under Signing keys and connect again.
      </p>
    </FormDialog>
  );
}
