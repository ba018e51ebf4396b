import { useForm, useWatch } from "react-hook-form";
import { api, type SigningKeyView } from "@/api";
import { Callout } from "@/components/Callout";
import { Checkbox } from "@/components/Checkbox";
import { DescriptionList } from "@/components/DescriptionList";
import { FormDialog } from "@/components/FormDialog";
import { toast } from "@/lib/toast";

interface ActivateKeyDialogProps {
  next: SigningKeyView;
  active: SigningKeyView | undefined;
  onClose: () => void;
}

export function ActivateKeyDialog({ next, active, onClose }: ActivateKeyDialogProps) {
  const form = useForm({ defaultValues: { shipped: false } });
  const shipped = useWatch({ control: form.control, name: "shipped" });

  async function activate() {
    await api.activateSigningKey(next.kid);
    toast.success(`Key ${next.kid} now signs`, {
      action: active && { label: "Switch back", run: () => api.activateSigningKey(active.kid) },
    });
    onClose();
  }

  return (
    <FormDialog
      title="Put this key to use"
      description="Offline keys that customers already have stay valid."
      form={form}
      onSubmit={activate}
      onClose={onClose}
      submitLabel="Put to use"
      submitDisabled={!shipped}
    >
      <DescriptionList
        items={[
          { label: "Signs from now on", value: <code>{next.kid}</code> },
          active !== undefined && { label: "Retires", value: <code>{active.kid}</code> },
        ]}
      />
      {!next.held_here && (
        <Callout tone="warning">Its private key is on another desk, so this desk will not be able to sign.</Callout>
      )}
      {next.held_here && !next.backed_up && <Callout tone="warning">This key has no backup yet.</Callout>}
      <Checkbox
        label="Our products ship its public key"
        hint="A release without it refuses every offline key that you sign from now on."
        {...form.register("shipped")}
      />
    </FormDialog>
  );
}
