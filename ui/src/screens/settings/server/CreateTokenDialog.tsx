import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, type NewApiToken, type Role } from "@/api";
import { DateField } from "@/components/DateField";
import { FormDialog } from "@/components/FormDialog";
import { RadioCards } from "@/components/RadioCards";
import { TextField } from "@/components/TextField";
import { ROLES } from "../roles";
import { ShownOnce } from "./ShownOnce";

const OPTIONS = Object.entries(ROLES).map(([value, { label, may }]) => ({
  value: value as Role,
  label,
  description: `May ${may}`,
}));

export function CreateTokenDialog({ onCreated, onClose }: { onCreated: () => unknown; onClose: () => void }) {
  const form = useForm({ defaultValues: { name: "", expires: "" } });
  const [role, setRole] = useState<Role>("support");
  const [made, setMade] = useState<NewApiToken>();

  async function create({ name, expires }: { name: string; expires: string }) {
    setMade(await api.createApiToken(name, role, expires));
    onCreated();
  }

  if (made) {
    const description = `${made.name} · ${ROLES[made.role].label}`;
    return <ShownOnce title="Token created" name="token" text={made.token} {...{ description, onClose }} />;
  }
  return (
    <FormDialog title="Create an API token" form={form} submitLabel="Create token" onSubmit={create} onClose={onClose}>
      <TextField name="name" label="Name" hint="The person or system that uses it. The history shows this name." />
      <RadioCards label="Role" columns={2} options={OPTIONS} value={role} onChange={setRole} />
      <DateField name="expires" label="Expires" optional placeholder="Never" hint='A date, or a span like "90 days".' />
    </FormDialog>
  );
}
