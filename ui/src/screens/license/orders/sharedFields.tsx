import { useFormContext } from "react-hook-form";
import { useServer } from "@/api";
import { Checkbox } from "@/components/Checkbox";
import { TextField } from "@/components/TextField";

export function OrderIdField() {
  return <TextField name="id" label="Order id" optional placeholder="Such as an invoice number" />;
}

/** Shows nothing on a desk that works alone, since it is the server that mails. */
export function NotifyField({ className }: { className?: string }) {
  const { register } = useFormContext();
  return useServer() && <Checkbox label="Mail the customer" className={className} {...register("notify")} />;
}
