import { useQueryClient } from "@tanstack/react-query";
import { useForm } from "react-hook-form";
import { api } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { NewPassphrase, NO_PASSPHRASE } from "@/components/NewPassphrase";
import { toDateInput } from "@/lib/dates";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";
import { useKeyStore } from "./useKeyStore";

export function BackUpKeysDialog({ onClose }: { onClose: () => void }) {
  const client = useQueryClient();
  const form = useForm({ defaultValues: NO_PASSPHRASE });
  const keyStore = useKeyStore();

  async function backUp(passphrase: string) {
    await api.checkPassphrase(passphrase);
    const file = await api.pickSaveFile("key_backup", `signing-keys-${toDateInput(new Date().toISOString())}.age`);
    if (!file) return;
    const { keys } = await api.backUpSigningKeys(file, passphrase);
    toast.success(`Backed up ${plural(keys.length, "signing key")} to ${file.name}`, {
      description: "Keep a copy away from this computer.",
    });
    void client.invalidateQueries();
    onClose();
  }

  return (
    <FormDialog
      title="Back up signing keys"
      description="Saves every private key on this desk in one encrypted file. A workspace backup does not hold them."
      form={form}
      onSubmit={({ passphrase }) => keyStore.attempt(() => backUp(passphrase))}
      onClose={onClose}
      submitLabel="Save backup…"
    >
      {keyStore.notice}
      <NewPassphrase risk="With it and the file, anyone can sign as you." />
    </FormDialog>
  );
}
