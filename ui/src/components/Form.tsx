import type { ReactNode } from "react";
import { FormProvider, useFormState, type FieldValues, type UseFormReturn } from "react-hook-form";
import { cn } from "@/lib/cn";
import { showFormError, toneOf } from "@/lib/errors";
import { Callout } from "./Callout";

interface FormProps<Values extends FieldValues> {
  form: UseFormReturn<Values>;
  /** What it throws is shown at the field that the error names, else above the buttons. */
  onSubmit: (values: Values) => unknown;
  /** The way out of an error that belongs to no field, by its code. */
  remedy?: (code: string) => ReactNode;
  buttons: ReactNode;
  className?: string;
  children: ReactNode;
}

/** A form that is part of a screen; FormDialog is the one that floats above it. */
export function Form<Values extends FieldValues>(props: FormProps<Values>) {
  const { form, onSubmit, remedy, buttons, className, children } = props;
  const { errors, isSubmitting } = useFormState({ control: form.control });
  const submit = form.handleSubmit((values) =>
    Promise.resolve(onSubmit(values)).catch((thrown: unknown) => showFormError(form, thrown)),
  );
  return (
    <FormProvider {...form}>
      <form
        noValidate
        className={cn("flex min-w-0 flex-col gap-3.5", className)}
        onSubmit={(event) => {
          event.preventDefault();
          if (!isSubmitting) void submit(event);
        }}
      >
        {children}
        {errors.root?.message && (
          <Callout tone={toneOf(errors.root.type)}>
            {errors.root.message}
            <div className="mt-2 mb-1 empty:hidden">{remedy?.(String(errors.root.type))}</div>
          </Callout>
        )}
        {buttons && <div className="flex items-center justify-end gap-2">{buttons}</div>}
      </form>
    </FormProvider>
  );
}
