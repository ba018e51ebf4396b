import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, serverQueries, useStoreAnswer, type StripeSetup } from "@/api";
import { AskDialog } from "@/components/AskDialog";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { Form } from "@/components/Form";
import { TextField } from "@/components/TextField";
import { toast } from "@/lib/toast";
import { SettingsSection } from "../SettingsSection";

export function SecretSection({ has_secret, from_environment }: StripeSetup) {
  const store = useStoreAnswer(serverQueries.stripe);
  const form = useForm({ defaultValues: { secret: "" } });
  const [removing, setRemoving] = useState(false);

  async function save({ secret }: { secret: string | null }) {
    await store(api.setStripeSecret(secret));
    form.reset();
    toast.success(`${secret === null ? "Removed" : "Saved"} the signing secret`);
  }

  const buttons = (
    <>
      {has_secret && <Button onClick={() => setRemoving(true)}>Remove…</Button>}
      <Button type="submit" variant={has_secret ? "secondary" : "primary"} busy={form.formState.isSubmitting}>
        {has_secret ? "Replace secret" : "Save secret"}
      </Button>
    </>
  );
  return (
    <SettingsSection title="Secret" description="From the endpoint’s page. It proves that an event came from Stripe.">
      {from_environment ? (
        <Callout tone="neutral" title="Set on the server">
          KEYDESK_STRIPE_SECRET in the server’s environment wins, so change it there.
        </Callout>
      ) : (
        <Form form={form} onSubmit={save} buttons={buttons}>
          <TextField
            mono
            type="password"
            name="secret"
            label="Signing secret"
            placeholder={has_secret ? "Saved, and never shown again" : "whsec_…"}
            hint="For test and live mode, give both with a comma between. Saving replaces what was saved."
            rules={{ required: "Paste the signing secret." }}
          />
        </Form>
      )}
      {removing && (
        <AskDialog
          title="Remove the signing secret?"
          confirmLabel="Remove secret"
          onConfirm={() => save({ secret: null })}
          onClose={() => setRemoving(false)}
        >
          Stripe’s events are refused until a secret is saved again, so no sale becomes a license.
        </AskDialog>
      )}
    </SettingsSection>
  );
}
