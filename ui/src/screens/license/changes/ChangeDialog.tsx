import { keepPreviousData, skipToken, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, type LicenseView } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { announce } from "@/shell/announce";
import { HandOverDialog } from "../HandOverDialog";
import { Subject } from "../Subject";
import type { Change, Values } from "./change";
import { ChangeFields } from "./ChangeFields";
import { Effect } from "./Effect";
import { PreviewBox } from "./PreviewBox";
import { useChangeForm } from "./useChangeForm";

interface ChangeDialogProps {
  license: LicenseView;
  change: Change;
  onClose: () => void;
}

export function ChangeDialog({ license, change, onClose }: ChangeDialogProps) {
  const { form, previewed, refused, confirmed } = useChangeForm(change);
  const [newKey, setNewKey] = useState<string>();
  const preview = useQuery({
    queryKey: ["preview", license.id, previewed],
    queryFn: previewed && !change.plain && !newKey ? () => api.previewChange(license.id, previewed) : skipToken,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });

  async function submit(values: Values) {
    const action = change.action(values);
    if (!action) return;
    const changed = await api.changeLicense(license.id, [action], values.reason || null);
    announce(changed.done);
    if (action.type === "rekey") setNewKey(changed.license.key);
    else onClose();
  }

  if (newKey) {
    return (
      <HandOverDialog
        title="Key replaced"
        description="Send the customer their new key."
        name="key"
        text={newKey}
        onClose={onClose}
      />
    );
  }
  const title = change.title ?? `${change.verb} license`;
  const effect = !refused && (
    <PreviewBox waiting={!previewed && "Fill in the form to see the effect."} error={preview.error}>
      {preview.data && <Effect before={license} preview={preview.data} />}
    </PreviewBox>
  );
  return (
    <FormDialog
      title={title}
      description={<Subject license={license} />}
      form={form}
      onSubmit={submit}
      submitLabel={change.verb === "Save" ? "Save" : title}
      submitDisabled={!confirmed}
      cancelLabel={change.verb === "Cancel" ? "Keep it" : undefined}
      danger={change.danger}
      onClose={onClose}
    >
      {change.about && <p className="wrap-anywhere">{change.about}</p>}
      <ChangeFields change={change} preview={effect} />
    </FormDialog>
  );
}
