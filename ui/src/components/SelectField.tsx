import type { ComponentProps, ReactNode } from "react";
import { useController, type RegisterOptions } from "react-hook-form";
import { Field } from "./Field";
import { Select } from "./Select";

interface SelectFieldProps extends ComponentProps<typeof Select> {
  name: string;
  label: string;
  hint?: ReactNode;
  rules?: Pick<RegisterOptions, "required" | "validate">;
}

/** A labelled select of the form around it. Controlled, so that it keeps its value while its options load. */
export function SelectField({ name, label, hint, rules, className, ...select }: SelectFieldProps) {
  const { field, fieldState } = useController({ name, rules });
  return (
    <Field label={label} hint={hint} error={fieldState.error?.message} className={className}>
      <Select {...select} {...field} />
    </Field>
  );
}
