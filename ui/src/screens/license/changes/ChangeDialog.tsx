import { keepPreviousData, skipToken, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, type LicenseView } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { announce } from "@/shell/announce";
import { HandOverDialog } from "../HandOverDialog";
import { Subject } from "../Subject";
import { actionsOf, type Change, type Values } from "./change";
import { ChangeFields } from "./ChangeFields";
import { Effect } from "./Effect";
import { PreviewBox } from "./PreviewBox";
import { useChangeForm } from "./useChangeForm";
import { useWarnings } from "./useWarnings";

interface ChangeDialogProps {
  license: LicenseView;
  change: Change;
  onClose: () => void;
}

export function ChangeDialog({ license, change, onClose }: ChangeDialogProps) {
  const { form, previewed, typing, refused, confirmed } = useChangeForm(change);
  const [newKey, setNewKey] = useState<string>();
  const preview = useQuery({
    queryKey: ["preview", license.id, previewed],
    queryFn: previewed && !change.plain && !newKey ? () => api.previewChange(license.id, previewed) : skipToken,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const { question, unanswered, allows } = useWarnings(previewed ? preview.data?.warnings : []);

  async function submit(values: Values) {
    const actions = actionsOf(change, values);
    if (!actions) return;
    // Enter can come before the preview, which then asks in a moment.
    if (!allows((await api.previewChange(license.id, actions)).warnings)) return;
    const changed = await api.changeLicense(license.id, actions, values.reason || null);
    announce(changed.done);
    if (actions.some(({ type }) => type === "rekey")) setNewKey(changed.license.key);
    else onClose();
  }

  if (newKey) {
    return <HandOverDialog title="Key replaced" name="key" text={newKey} keyOf={license.id} onClose={onClose} />;
  }
  const title = change.title ?? `${change.verb} license`;
  const effect = (
    <>
      {question}
      {!refused && (
        <PreviewBox waiting={!previewed && "Fill in the form to see the effect."} error={preview.error}>
          {preview.data && <Effect before={license} preview={preview.data} unchanged={change.unchanged} />}
        </PreviewBox>
      )}
    </>
  );
  return (
    <FormDialog
      title={title}
      description={<Subject license={license} />}
      form={form}
      onSubmit={submit}
      submitLabel={change.verb === "Save" ? "Save" : title}
      submitDisabled={!confirmed || (unanswered && !typing)}
      cancelLabel={change.verb === "Cancel" ? "Keep it" : undefined}
      danger={change.danger}
      onClose={onClose}
    >
      {change.about && <p className="wrap-anywhere">{change.about}</p>}
      <ChangeFields change={change} preview={effect} />
    </FormDialog>
  );
}
