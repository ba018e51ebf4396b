import { useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, type Picked } from "@/api";
import { Callout } from "@/components/Callout";
import { FileChoice } from "@/components/FileChoice";
import { FormDialog } from "@/components/FormDialog";
import { toast } from "@/lib/toast";
import { useKeyStore } from "./useKeyStore";

const WORDS = {
  create: {
    title: "Create a signing key",
    description: "A new Ed25519 key is made on this computer. Its private half stays in this desk’s key store.",
    submitLabel: "Create key",
  },
  import: {
    title: "Import a signing key",
    description: "Take over the key that you sign with today, so that your products keep the public key they embed.",
    submitLabel: "Import key",
  },
};

interface AddKeyDialogProps {
  how: keyof typeof WORDS;
  /** The workspace has no key yet. */
  first: boolean;
  onClose: () => void;
}

export function AddKeyDialog({ how, first, onClose }: AddKeyDialogProps) {
  const client = useQueryClient();
  const form = useForm();
  const keyStore = useKeyStore();
  const [file, setFile] = useState<Picked | null>(null);

  async function add() {
    if (file) {
      const kid = await api.importSigningKey(file);
      toast.success(`Imported signing key ${kid}`, { description: `${file.name} still holds it, unencrypted.` });
    } else {
      toast.success(`Created signing key ${await api.createSigningKey()}`);
    }
    // Importing a key that the workspace knows changes no record, but this desk can now sign with it.
    void client.invalidateQueries();
    onClose();
  }

  return (
    <FormDialog
      {...WORDS[how]}
      form={form}
      onSubmit={() => keyStore.attempt(add)}
      onClose={onClose}
      submitDisabled={how === "import" && !file}
    >
      {keyStore.notice}
      {how === "import" && (
        <div className="flex flex-col gap-1">
          <FileChoice
            label="Private key file"
            kind="private_key"
            file={file}
            onChange={(picked) => {
              setFile(picked);
              form.clearErrors();
            }}
          />
          <p className="text-xs text-muted">
            An Ed25519 key: its 32-byte seed in hex or base64, or PKCS#8 (PEM or DER).
          </p>
        </div>
      )}
      <Callout tone="neutral">
        {first
          ? "As the workspace’s first key, it signs at once."
          : "A new key is staged: it signs nothing until you put it to use, so your products can ship it first."}
      </Callout>
    </FormDialog>
  );
}
