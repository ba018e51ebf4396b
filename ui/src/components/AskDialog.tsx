import { useForm } from "react-hook-form";
import type { DialogFrameProps } from "./DialogFrame";
import { FormDialog } from "./FormDialog";

interface AskDialogProps extends DialogFrameProps {
  confirmLabel: string;
  /** What it throws is shown in the dialog; otherwise the dialog closes. */
  onConfirm: () => Promise<unknown>;
}

/** Asks before something that cannot be undone. */
export function AskDialog({ confirmLabel, onConfirm, children, ...frame }: AskDialogProps) {
  const form = useForm();
  return (
    <FormDialog
      {...frame}
      danger
      form={form}
      submitLabel={confirmLabel}
      onSubmit={() => onConfirm().then(frame.onClose)}
    >
      <p className="wrap-anywhere">{children}</p>
    </FormDialog>
  );
}
