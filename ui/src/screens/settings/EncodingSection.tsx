import { useController, useForm } from "react-hook-form";
import type { SettingsView } from "@/api";
import { RadioCards } from "@/components/RadioCards";
import { SettingsForm } from "./SettingsForm";
import { SettingsSection } from "./SettingsSection";

const ENCODINGS = [
  { value: "base64url", label: "Base64url", description: "Recommended. Safe in addresses and file names." },
  { value: "base64", label: "Base64", description: "Padded, for shipped products that decode nothing else." },
] as const;

export function EncodingSection({ settings }: { settings: SettingsView }) {
  const form = useForm({ values: { token_encoding: settings.token_encoding } });
  const { field } = useController({ control: form.control, name: "token_encoding" });
  return (
    <SettingsSection title="Offline keys" description="The alphabet that new offline keys are written in.">
      <SettingsForm form={form}>
        <RadioCards label="Encoding" columns={2} options={ENCODINGS} value={field.value} onChange={field.onChange} />
      </SettingsForm>
    </SettingsSection>
  );
}
