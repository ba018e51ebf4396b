import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useForm } from "react-hook-form";
import { api } from "@/api";
import { Callout } from "@/components/Callout";
import { FormDialog } from "@/components/FormDialog";
import { Skeleton } from "@/components/Skeleton";
import { toAppError } from "@/lib/errors";
import { announce } from "@/shell/announce";
import { Impact } from "./Impact";
import type { Proposal } from "./task";

interface ConfirmDialogProps extends Proposal {
  onClose: () => void;
  footerStart?: ReactNode;
  children?: ReactNode;
}

/** Shows what an edit would do to existing licenses, and makes it once confirmed. */
export function ConfirmDialog({ edit, confirmLabel, children, ...dialog }: ConfirmDialogProps) {
  const form = useForm();
  const { data: impact, error } = useQuery({
    queryKey: ["catalog-preview", edit],
    queryFn: () => api.previewCatalog(edit),
    meta: { manual: true },
    refetchOnWindowFocus: false,
    gcTime: 0,
  });

  async function save() {
    // The button is live from the start, so that it has the focus; it does nothing until the effect is shown.
    if (!impact) return;
    announce(await api.editCatalog(edit));
    dialog.onClose();
  }

  return (
    <FormDialog
      {...dialog}
      form={form}
      submitLabel={confirmLabel}
      submitDisabled={error !== null || impact?.changes.length === 0}
      onSubmit={save}
    >
      {children}
      {error ? (
        <Callout tone="danger" title="Nothing was changed">
          {toAppError(error).message}
        </Callout>
      ) : impact ? (
        <Impact impact={impact} />
      ) : (
        <Skeleton lines={4} />
      )}
    </FormDialog>
  );
}
