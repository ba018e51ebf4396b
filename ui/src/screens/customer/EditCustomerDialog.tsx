import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, type CustomerView } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { TextField } from "@/components/TextField";
import { plural } from "@/lib/words";
import { announce } from "@/shell/announce";

export function EditCustomerDialog({ customer, onClose }: { customer: CustomerView; onClose: () => void }) {
  const [opened] = useState({ name: customer.name ?? "", email: customer.email ?? "", org: customer.org ?? "" });
  const form = useForm({ defaultValues: opened });

  async function submit(values: typeof opened) {
    // Only what was edited is sent, so that a colleague's change to another field stays.
    const edited = (field: keyof typeof opened) => (values[field] === opened[field] ? undefined : values[field]);
    announce(await api.editCustomer(customer.id, { name: edited("name"), email: edited("email"), org: edited("org") }));
    onClose();
  }

  return (
    <FormDialog
      title="Edit customer"
      description={`This applies to their ${plural(customer.licenses, "license")}.`}
      form={form}
      onSubmit={submit}
      submitLabel="Save"
      onClose={onClose}
    >
      <TextField name="name" label="Name" optional />
      <TextField name="email" label="Email" inputMode="email" />
      <TextField name="org" label="Organisation id" optional hint="Offline keys carry it as their subject." />
    </FormDialog>
  );
}
