import { useQueryClient } from "@tanstack/react-query";
import { useForm } from "react-hook-form";
import { api } from "@/api";
import { Callout } from "@/components/Callout";
import { Field } from "@/components/Field";
import { FormDialog } from "@/components/FormDialog";
import { Input } from "@/components/Input";
import { toDateInput } from "@/lib/dates";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";
import { useKeyStore } from "./useKeyStore";

export function BackUpKeysDialog({ onClose }: { onClose: () => void }) {
  const client = useQueryClient();
  const form = useForm({ defaultValues: { passphrase: "", repeated: "" } });
  const { errors } = form.formState;
  const keyStore = useKeyStore();

  async function backUp(passphrase: string) {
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
      <Field
        label="Backup passphrase"
        hint="Use several unrelated words. With it and the file, anyone can sign as you."
        error={errors.passphrase?.message}
      >
        <Input type="password" {...form.register("passphrase", { required: "Choose a passphrase." })} />
      </Field>
      <Field label="Repeat the passphrase" error={errors.repeated?.message}>
        <Input
          type="password"
          {...form.register("repeated", {
            validate: (repeated, { passphrase }) => repeated === passphrase || "The two passphrases differ.",
          })}
        />
      </Field>
      <Callout tone="neutral">A lost passphrase cannot be recovered. Keep it apart from the file.</Callout>
    </FormDialog>
  );
}
