import { useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, type OtherKey, type Picked } from "@/api";
import { Callout } from "@/components/Callout";
import { Field } from "@/components/Field";
import { FileChoice } from "@/components/FileChoice";
import { FormDialog } from "@/components/FormDialog";
import { Input } from "@/components/Input";
import { RadioCards } from "@/components/RadioCards";
import { toAppError } from "@/lib/errors";
import { toast } from "@/lib/toast";
import { formatList, plural } from "@/lib/words";

const CHOICES = [
  {
    value: "keep",
    label: "Only add the backup’s key",
    description: "The present key keeps signing. The backup’s key is staged, and you can put it to use later.",
  },
  {
    value: "replace",
    label: "Sign with the backup’s key",
    description: "Choose this if it is the one that your products trust. The present key retires, and is not erased.",
  },
] as const;

export function RestoreKeysDialog({ onClose, onRestored }: { onClose: () => void; onRestored?: () => void }) {
  const client = useQueryClient();
  const form = useForm({ defaultValues: { passphrase: "" } });
  const [file, setFile] = useState<Picked | null>(null);
  // Null while the question is open: neither answer is safe to assume.
  const [other, setOther] = useState<OtherKey | null>("ask");

  async function restore({ passphrase }: { passphrase: string }) {
    if (!file || !other) return;
    try {
      const { keys } = await api.restoreSigningKeys(file, passphrase, other);
      toast.success(`Restored ${plural(keys.length, "signing key")}`, { description: formatList(keys) });
    } catch (thrown) {
      if (toAppError(thrown).code !== "confirmation_needed") throw thrown;
      setOther(null);
      return;
    }
    void client.invalidateQueries();
    onClose();
    onRestored?.();
  }

  return (
    <FormDialog
      title="Restore signing keys"
      description="Brings private keys from an encrypted backup onto this desk. No key is ever overwritten."
      form={form}
      onSubmit={restore}
      onClose={onClose}
      submitLabel="Restore"
      submitDisabled={!file || !other}
    >
      <FileChoice
        label="Backup file"
        kind="key_backup"
        file={file}
        onChange={(picked) => {
          setFile(picked);
          setOther("ask");
          form.clearErrors();
          form.setFocus("passphrase");
        }}
      />
      <Field label="Backup passphrase" error={form.formState.errors.passphrase?.message}>
        <Input type="password" {...form.register("passphrase", { required: "Enter the backup’s passphrase." })} />
      </Field>
      {other !== "ask" && (
        <>
          <Callout tone="warning" title="This workspace signs with a different key">
            Nothing has changed yet.
          </Callout>
          <RadioCards label="Which key should sign?" options={CHOICES} value={other} onChange={setOther} />
        </>
      )}
    </FormDialog>
  );
}
