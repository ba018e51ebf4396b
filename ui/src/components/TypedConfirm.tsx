import { useForm, useWatch } from "react-hook-form";
import type { DialogFrameProps } from "./DialogFrame";
import { Field } from "./Field";
import { FormDialog } from "./FormDialog";
import { Input } from "./Input";

interface TypedConfirmProps extends DialogFrameProps {
  phrase: string;
  confirmLabel: string;
  /** While what is being confirmed is not on screen yet. */
  disabled?: boolean;
  onConfirm: () => unknown;
}

/** For what cannot be undone: typing the phrase makes a slip of the hand impossible. */
export function TypedConfirm({ phrase, confirmLabel, disabled, onConfirm, children, ...frame }: TypedConfirmProps) {
  const form = useForm({ defaultValues: { typed: "" } });
  const typed = useWatch({ control: form.control, name: "typed" });
  return (
    <FormDialog
      size="sm"
      {...frame}
      danger
      form={form}
      submitLabel={confirmLabel}
      submitDisabled={disabled === true || typed.trim().toLowerCase() !== phrase.toLowerCase()}
      onSubmit={() => onConfirm()}
    >
      {children}
      <Field label={`Type ${phrase} to confirm`}>
        <Input {...form.register("typed")} />
      </Field>
    </FormDialog>
  );
}
