import type { ComponentProps, ReactNode } from "react";
import { get, useFormContext, useFormState, type FieldError, type RegisterOptions } from "react-hook-form";
import { Field } from "./Field";
import { Input } from "./Input";

interface TextFieldProps extends ComponentProps<typeof Input> {
  name: string;
  label: string;
  hint?: ReactNode;
  optional?: boolean;
  rules?: RegisterOptions;
}

/** A labelled input of the Form or FormDialog around it, with its own error. */
export function TextField({ name, label, hint, optional, rules, className, ...input }: TextFieldProps) {
  const { register } = useFormContext();
  const error: FieldError | undefined = get(useFormState({ name }).errors, name);
  return (
    <Field label={label} hint={hint} optional={optional} error={error?.message} className={className}>
      <Input {...input} {...register(name, rules)} />
    </Field>
  );
}
