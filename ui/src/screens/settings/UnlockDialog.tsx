import { useQueryClient } from "@tanstack/react-query";
import { useForm } from "react-hook-form";
import { api } from "@/api";
import { Field } from "@/components/Field";
import { FormDialog } from "@/components/FormDialog";
import { Input } from "@/components/Input";

export function UnlockDialog({ onClose, onUnlocked }: { onClose: () => void; onUnlocked?: () => void }) {
  const client = useQueryClient();
  const form = useForm({ defaultValues: { passphrase: "" } });

  async function unlock({ passphrase }: { passphrase: string }) {
    await api.unlock(passphrase);
    void client.invalidateQueries();
    onClose();
    onUnlocked?.();
  }

  return (
    <FormDialog
      size="sm"
      title="Unlock the key file"
      description="Signing and syncing need it. It stays unlocked until you quit Keydesk."
      form={form}
      submitLabel="Unlock"
      onSubmit={unlock}
      onClose={onClose}
    >
      <Field label="Passphrase" error={form.formState.errors.passphrase?.message}>
        <Input type="password" {...form.register("passphrase", { required: "Type the key file's passphrase." })} />
      </Field>
    </FormDialog>
  );
}
