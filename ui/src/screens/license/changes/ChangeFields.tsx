import type { ReactNode } from "react";
import { TextField } from "@/components/TextField";
import type { Change } from "./change";

export function ReasonField() {
  return <TextField name="reason" label="Reason" optional placeholder="Kept in the history, such as a ticket number" />;
}

/** A change's own fields, then its effect, then what confirms it. */
export function ChangeFields({ change, preview }: { change: Change; preview: ReactNode }) {
  if (change.plain) return change.fields;
  return (
    <>
      {change.fields}
      {preview}
      {change.phrase && <TextField name="typed" label={`Type ${change.phrase} to confirm`} />}
      <ReasonField />
    </>
  );
}
