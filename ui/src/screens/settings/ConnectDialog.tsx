import { useQueryClient } from "@tanstack/react-query";
import { useForm, useWatch } from "react-hook-form";
import { api } from "@/api";
import { Callout } from "@/components/Callout";
import { Checkbox } from "@/components/Checkbox";
import { FormDialog } from "@/components/FormDialog";
import { TextField } from "@/components/TextField";
import { toast } from "@/lib/toast";
import { useWorkspace } from "@/shell/workspace";
import { ServerFields } from "./ServerFields";

/** `server` is the present address, or null on a desk that works alone. */
export function ConnectDialog({ server, onClose }: { server: string | null; onClose: () => void }) {
  const client = useQueryClient();
  const { keystore, locked, sample } = useWorkspace();
  const form = useForm({ defaultValues: { url: server ?? "", token: "", passphrase: "", sendSample: false } });
  const sendSample = useWatch({ control: form.control, name: "sendSample" });
  const sendsSample = sample && server === null;

  async function connect({ url, token, passphrase }: { url: string; token: string; passphrase: string }) {
    if (locked) await api.unlock(passphrase);
    await api.connect(url, token, keystore, null);
    void client.invalidateQueries();
    toast.success("Connected to the server");
    onClose();
  }

  return (
    <FormDialog
      title={server ? "Replace the token or address" : "Connect to a server"}
      description={
        server
          ? "Changes that have not synced yet are kept, and go up afterwards."
          : "What you made here goes up to the server. Anything that collides comes back for review."
      }
      form={form}
      submitLabel="Connect"
      submitDisabled={sendsSample && !sendSample}
      onSubmit={connect}
      onClose={onClose}
    >
      <ServerFields />
      {locked && (
        <TextField name="passphrase" label="Passphrase" type="password" hint="The token is kept in your key file." />
      )}
      {sendsSample && (
        <>
          <Callout tone="warning" title="This workspace holds sample data">
            Its made-up customers, licenses and catalog would reach the server and every other desk. To join your team,
            leave the sample data first.
          </Callout>
          <Checkbox label="Send the sample data to this server" {...form.register("sendSample")} />
        </>
      )}
    </FormDialog>
  );
}
