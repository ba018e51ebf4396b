import { useMemo } from "react";
import { useForm, useFormState, useWatch } from "react-hook-form";
import type { LicenseAction } from "@/api";
import { useDebounced } from "@/lib/useDebounced";
import { actionsOf, type Change, type Values } from "./change";

export function useChangeForm(change: Change) {
  const form = useForm<Values>({ defaultValues: { ...change.defaults, reason: "", typed: "" } });
  const values = useWatch({ control: form.control });
  const { errors } = useFormState({ control: form.control });

  // As text, so that typing a reason, which leaves the action as it is, asks for no new preview.
  const wanted = JSON.stringify(actionsOf(change, values));
  const settled = useDebounced(wanted, 250);
  return {
    form,
    /** The actions to preview: they follow the form after a pause in the typing. */
    previewed: useMemo(() => JSON.parse(settled) as LicenseAction[] | null, [settled]),
    typing: wanted !== settled,
    /** The form is showing an error, which the preview need not repeat. */
    refused: Object.keys(errors).length > 0,
    confirmed: !change.phrase || values.typed?.trim().toLowerCase() === change.phrase,
  };
}
