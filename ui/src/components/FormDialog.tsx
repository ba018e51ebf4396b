import { useState, type KeyboardEvent, type ReactNode } from "react";
import { FormProvider, useFormState, type FieldValues, type Path, type UseFormReturn } from "react-hook-form";
import { showFormError, toneOf } from "@/lib/errors";
import { matchesHotkey } from "@/lib/hotkeys";
import { useEffort } from "@/lib/useEffort";
import { Button } from "./Button";
import { Callout } from "./Callout";
import { DialogBody, DialogFooter, DialogFrame, type DialogFrameProps } from "./DialogFrame";
import { DiscardDialog } from "./DiscardDialog";

interface FormDialogProps<Values extends FieldValues> extends DialogFrameProps {
  form: UseFormReturn<Values>;
  /** What it throws is shown at the field that the error names, else in the banner. It closes the dialog itself. */
  onSubmit: (values: Values) => unknown;
  submitLabel: string;
  submitDisabled?: boolean;
  /** For where "Cancel" could be taken for the change itself. */
  cancelLabel?: string;
  danger?: boolean;
  /** The backend's field names to the form's, where they differ. */
  errorFields?: Partial<Record<string, Path<Values>>>;
  footerStart?: ReactNode;
  /** For a long form: Escape asks after any input, and not only after much typing. */
  guarded?: boolean;
}

export function FormDialog<Values extends FieldValues>(props: FormDialogProps<Values>) {
  const {
    form,
    onSubmit,
    submitLabel,
    submitDisabled,
    cancelLabel = "Cancel",
    danger,
    errorFields,
    footerStart,
    guarded,
    children,
    ...frame
  } = props;
  const { errors, isSubmitting } = useFormState({ control: form.control });
  const submit = form.handleSubmit(async (values) => {
    try {
      await onSubmit(values);
    } catch (thrown) {
      showFormError(form, thrown, errorFields);
    }
  });
  // Closing would not stop the change, only hide its refusal.
  const close = () => {
    if (!isSubmitting) frame.onClose();
  };
  const effort = useEffort();
  const [asking, setAsking] = useState(false);
  const dismiss = () => {
    if (!isSubmitting && (guarded ? effort.isAny() : effort.isCostly())) setAsking(true);
    else close();
  };

  return (
    <DialogFrame {...frame} onClose={dismiss}>
      <FormProvider {...form}>
        <form
          noValidate
          className="flex min-h-0 flex-col"
          onInput={effort.onInput}
          onKeyDown={submitOnEnter}
          onSubmit={(event) => {
            event.preventDefault();
            // React bubbles through portals, into the form of a dialog underneath.
            event.stopPropagation();
            if (!isSubmitting && !submitDisabled) void submit(event);
          }}
        >
          {errors.root?.message && (
            <Callout tone={toneOf(errors.root.type)} className="mx-5 my-1 shrink-0">
              {errors.root.message}
            </Callout>
          )}
          <DialogBody>{children}</DialogBody>
          <DialogFooter>
            <div className="mr-auto min-w-0 text-muted">{footerStart}</div>
            <Button onClick={close}>{cancelLabel}</Button>
            <Button type="submit" variant={danger ? "danger" : "primary"} busy={isSubmitting} disabled={submitDisabled}>
              {submitLabel}
            </Button>
          </DialogFooter>
        </form>
      </FormProvider>
      {asking && <DiscardDialog onKeep={() => setAsking(false)} onDiscard={close} />}
    </DialogFrame>
  );
}

/** Inputs submit on Enter by themselves. This adds selects, and mod+Enter from anywhere, such as a textarea. */
function submitOnEnter(event: KeyboardEvent<HTMLFormElement>): void {
  const fromSelect = event.key === "Enter" && event.target instanceof HTMLSelectElement;
  if (event.defaultPrevented || !(fromSelect || matchesHotkey("mod+enter", event))) return;
  event.preventDefault();
  event.currentTarget.requestSubmit();
}
