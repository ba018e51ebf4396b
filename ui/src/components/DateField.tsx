import type { ComponentProps } from "react";
import { useController } from "react-hook-form";
import { DateInput } from "./DateInput";
import { Field } from "./Field";

interface DateFieldProps extends ComponentProps<typeof DateInput> {
  name: string;
  label: string;
  optional?: boolean;
}

/** A labelled date of the form around it. Its value is the text as typed, which the host reads. */
export function DateField({ name, label, optional, hint, className, ...input }: DateFieldProps) {
  const { field, fieldState } = useController({ name, defaultValue: "" });
  const error = fieldState.error?.message;
  return (
    <Field label={label} optional={optional} error={error} className={className}>
      <DateInput hint={error ? undefined : hint} {...input} {...field} />
    </Field>
  );
}
