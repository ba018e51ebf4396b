import type { ComponentProps, ReactNode } from "react";
import { useController } from "react-hook-form";
import { Field } from "./Field";
import { Textarea } from "./Textarea";

interface TextareaFieldProps extends ComponentProps<typeof Textarea> {
  name: string;
  label: string;
  hint?: ReactNode;
  optional?: boolean;
}

/** A labelled text area of the form around it, with its own error. */
export function TextareaField({ name, label, hint, optional, ...textarea }: TextareaFieldProps) {
  const { field, fieldState } = useController({ name, defaultValue: "" });
  return (
    <Field label={label} hint={hint} optional={optional} error={fieldState.error?.message}>
      <Textarea {...textarea} {...field} />
    </Field>
  );
}
