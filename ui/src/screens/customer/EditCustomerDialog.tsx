import { ArrowRightLeft, Merge } from "lucide-react";
import { useState } from "react";
import { useForm, useFormState } from "react-hook-form";
import { api, type CustomerView } from "@/api";
import { Button } from "@/components/Button";
import { FormDialog } from "@/components/FormDialog";
import { TextField } from "@/components/TextField";
import { plural } from "@/lib/words";
import { announce } from "@/shell/announce";

interface EditCustomerDialogProps {
  customer: CustomerView;
  /** The two ways on where the address is another customer's. Each takes that address. */
  onMerge: (email: string) => void;
  onTransfer: (email: string) => void;
  onClose: () => void;
}

export function EditCustomerDialog({ customer, onMerge, onTransfer, onClose }: EditCustomerDialogProps) {
  const [opened] = useState({ name: customer.name ?? "", email: customer.email ?? "", org: customer.org ?? "" });
  const form = useForm({ defaultValues: opened });
  const taken = useFormState({ control: form.control }).errors.email?.type === "already_exists";
  const typed = () => form.getValues("email").trim();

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
      {taken && (
        <div className="-mt-1.5 flex gap-2">
          <Button icon={Merge} onClick={() => onMerge(typed())}>
            Merge the two…
          </Button>
          <Button icon={ArrowRightLeft} onClick={() => onTransfer(typed())}>
            Transfer their licenses…
          </Button>
        </div>
      )}
      <TextField name="org" label="Organisation id" optional hint="Offline keys carry it as their subject." />
    </FormDialog>
  );
}
