import { useForm } from "react-hook-form";
import type { SettingsView } from "@/api";
import { TextField } from "@/components/TextField";
import { SettingsForm } from "./SettingsForm";
import { SettingsSection } from "./SettingsSection";

export function IssuerSection({ settings }: { settings: SettingsView }) {
  const form = useForm({ values: { issuer: settings.issuer } });
  return (
    <SettingsSection title="Issuer" description="Who your licenses come from.">
      <SettingsForm form={form}>
        <TextField name="issuer" label="Issuer name" hint="New offline keys carry it. Signed ones keep the old name." />
      </SettingsForm>
    </SettingsSection>
  );
}
