import { useForm } from "react-hook-form";
import { api } from "@/api";
import { ServerFields } from "../settings/ServerFields";
import { BLANK_SETUP, SetupForm } from "./SetupForm";

export function ConnectForm({ onBack }: { onBack: () => void }) {
  const form = useForm({ defaultValues: BLANK_SETUP });
  return (
    <SetupForm
      form={form}
      secret="the token"
      submitLabel="Connect"
      create={({ url, token, keystore }, passphrase) => api.connect(url, token, keystore, passphrase)}
      onBack={onBack}
    >
      <ServerFields />
    </SetupForm>
  );
}
