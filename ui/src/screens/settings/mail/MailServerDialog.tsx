import { useForm, useWatch } from "react-hook-form";
import { api, serverQueries, useStoreAnswer, type MailSecurity, type MailServer } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { SelectField } from "@/components/SelectField";
import { TextField } from "@/components/TextField";
import { toast } from "@/lib/toast";

export const SECURITIES: Record<MailSecurity, { label: string; port: number }> = {
  starttls: { label: "STARTTLS", port: 587 },
  tls: { label: "TLS", port: 465 },
  opportunistic: { label: "STARTTLS if offered", port: 25 },
  none: { label: "None", port: 25 },
};

const PORT = {
  validate: (text: string) =>
    !text.trim() || (/^[1-9]\d*$/.test(text.trim()) && Number(text) <= 65_535) || "From 1 to 65535.",
};

interface MailServerDialogProps {
  server: MailServer | null;
  hasPassword: boolean;
  onClose: () => void;
}

export function MailServerDialog({ server, hasPassword, onClose }: MailServerDialogProps) {
  const store = useStoreAnswer(serverQueries.mail);
  const defaultValues = {
    host: server?.host ?? "",
    port: String(server?.port ?? ""),
    security: server?.security ?? "starttls",
    user: server?.user ?? "",
    password: "",
    from: server?.from ?? "",
  };
  const form = useForm({ defaultValues });
  const [host, user, security] = useWatch({ control: form.control, name: ["host", "user", "security"] });
  const usualPort = SECURITIES[security].port;
  const keepsPassword = hasPassword && host === defaultValues.host && user === defaultValues.user;

  async function save({ port, password, ...values }: typeof defaultValues) {
    await store(
      api.editMail({ ...values, port: Number(port) || usualPort, user: user || null, password: password || null }),
    );
    toast.success("Saved the mail server", { description: "Send a test to see that it works." });
    onClose();
  }

  return (
    <FormDialog title="Mail server" form={form} submitLabel="Save" onSubmit={save} onClose={onClose}>
      <div className="grid grid-cols-[minmax(0,1fr)_5rem_10.5rem] gap-3.5">
        <TextField name="host" label="Host" placeholder="smtp.example.com" />
        <TextField name="port" label="Port" inputMode="numeric" placeholder={String(usualPort)} rules={PORT} />
        <SelectField name="security" label="Security">
          {Object.entries(SECURITIES).map(([value, { label }]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </SelectField>
      </div>
      <div className="grid grid-cols-2 gap-3.5">
        <TextField name="user" label="User" optional />
        <TextField
          name="password"
          label="Password"
          type="password"
          placeholder={keepsPassword ? "Unchanged" : undefined}
          hint="It is never shown again."
        />
      </div>
      <TextField
        name="from"
        label="Sender"
        placeholder="Acme <licenses@example.com>"
        hint="Customers see it, and reply to it."
      />
    </FormDialog>
  );
}
