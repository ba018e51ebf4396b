import { useController, useForm } from "react-hook-form";
import type { SettingsView } from "@/api";
import { RadioCards } from "@/components/RadioCards";
import { TextField } from "@/components/TextField";
import { SettingsForm } from "./SettingsForm";
import { SettingsSection } from "./SettingsSection";

const FORMATS = [
  { value: "dlid", label: "DLID", description: "32 random hex characters, as Joomla's download key field takes." },
  { value: "structured", label: "Structured", description: "Your prefix, a type word, the date and a checksum." },
] as const;

export function KeyFormatSection({ settings }: { settings: SettingsView }) {
  const { key_format, key_prefix, vendor_id, has_key_secret } = settings;
  const form = useForm({
    values: { key_format, key_prefix: key_prefix ?? "", vendor_id: vendor_id ?? "", key_secret: "" },
  });
  const { field: format } = useController({ control: form.control, name: "key_format" });
  return (
    <SettingsSection title="License keys" description="The form of new keys. Existing keys stay as they are.">
      <SettingsForm form={form}>
        <RadioCards label="Key format" columns={2} options={FORMATS} value={format.value} onChange={format.onChange} />
        {format.value === "structured" && (
          <>
            <div className="grid grid-cols-2 gap-2">
              <TextField name="key_prefix" label="Prefix" mono placeholder="ACME" hint="A key's first word." />
              <TextField
                name="vendor_id"
                label="Vendor id"
                optional
                hint="Hashed into each key. The issuer if blank."
              />
            </div>
            <TextField
              name="key_secret"
              label="Import a checksum secret"
              type="password"
              optional
              hint={
                has_key_secret
                  ? "A secret is set. Replace it only to take over keys that were issued elsewhere."
                  : "Paste it to take over keys that were issued elsewhere. If blank, Keydesk makes one."
              }
            />
          </>
        )}
      </SettingsForm>
    </SettingsSection>
  );
}
