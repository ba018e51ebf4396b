import { useForm } from "react-hook-form";
import { api } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { TextField } from "@/components/TextField";
import { toast } from "@/lib/toast";

export function PluginDialog({ onClose }: { onClose: () => void }) {
  const form = useForm({ defaultValues: { url: "" } });

  async function save({ url }: { url: string }) {
    const file = await api.pickSaveFile("package", "plg_system_license.zip");
    if (!file) return;
    const address = await api.exportPlugin(file, url.trim() || null);
    toast.success("Saved the Joomla plugin", { description: `${file.name} checks keys at ${address}` });
    onClose();
  }

  return (
    <FormDialog
      title="Export the Joomla plugin"
      description="Customers install it once. It checks their key, and adds it to each update's download."
      form={form}
      submitLabel="Save plugin…"
      onSubmit={save}
      onClose={onClose}
    >
      <TextField
        name="url"
        label="Public address"
        optional
        placeholder="https://licenses.example.com"
        hint="Where customers' sites reach the server. Left empty, it is the server's public URL, else the address that this desk uses."
      />
      <p className="text-muted">The zip carries your name, this address and the server's public key, and no secret.</p>
    </FormDialog>
  );
}
