import { useForm } from "react-hook-form";
import { api } from "@/api";
import { Checkbox } from "@/components/Checkbox";
import { TextField } from "@/components/TextField";
import { BLANK_SETUP, SetupForm } from "./SetupForm";

export function NewWorkspaceForm({ onBack }: { onBack: () => void }) {
  const form = useForm({ defaultValues: BLANK_SETUP });
  return (
    <SetupForm
      form={form}
      secret="secrets"
      submitLabel="Create workspace"
      create={({ issuer, keystore, create_key }, passphrase) =>
        api.createWorkspace({ issuer, keystore, create_key }, passphrase)
      }
      onBack={onBack}
    >
      <TextField name="issuer" label="Issuer" hint="Your company's name, as offline keys will carry it." autoFocus />
      <Checkbox
        label="Create a signing key"
        hint="Leave it out if this desk will not sign offline keys, or if you will restore or import a key."
        {...form.register("create_key")}
      />
    </SetupForm>
  );
}
