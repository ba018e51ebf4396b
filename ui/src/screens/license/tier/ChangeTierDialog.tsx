import { keepPreviousData, skipToken, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useForm, useWatch } from "react-hook-form";
import { api, queries, type LicenseId, type Proration } from "@/api";
import { DescriptionList } from "@/components/DescriptionList";
import { FormDialog } from "@/components/FormDialog";
import { announce } from "@/shell/announce";
import { ReasonField } from "../changes/ChangeFields";
import { PreviewBox } from "../changes/PreviewBox";
import { diffRows } from "../changes/diffRows";
import { HandOverDialog } from "../HandOverDialog";
import { Subject } from "../Subject";
import { ProrationCards } from "./ProrationCards";
import { TierField } from "./TierField";

interface ChangeTierDialogProps {
  id: LicenseId;
  initialTier?: string;
  onClose: () => void;
}

export function ChangeTierDialog({ id, initialTier = "", onClose }: ChangeTierDialogProps) {
  const { data: detail } = useQuery(queries.license(id));
  const form = useForm({ defaultValues: { tier: initialTier, reason: "" } });
  const tier = useWatch({ control: form.control, name: "tier" });
  const [proration, setProration] = useState<Proration>("keep");
  const [reply, setReply] = useState<string>();

  const preview = useQuery({
    queryKey: ["tier-preview", id, tier],
    queryFn: tier && !reply ? () => api.previewTierChange(id, tier) : skipToken,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const change = tier ? preview.data : undefined;
  const option = change?.options.find((each) => each.proration === proration) ?? change?.options[0];
  const rows = change ? diffRows(change.shift) : [];

  async function submit({ reason }: { reason: string }) {
    if (!option) return;
    const { done } = await api.changeLicense(
      id,
      [{ type: "change_tier", tier, proration: option.proration }],
      reason || null,
    );
    announce(done);
    setReply(option.reply);
  }

  if (reply) {
    return (
      <HandOverDialog
        title="Tier changed"
        description="A summary to paste into your reply."
        name="reply"
        text={reply}
        onClose={onClose}
      />
    );
  }
  return (
    <FormDialog
      size="lg"
      title="Change tier"
      description={detail && <Subject license={detail.license} />}
      form={form}
      onSubmit={submit}
      submitLabel="Change tier"
      submitDisabled={!option || preview.isPlaceholderData}
      footerStart="The key stays the same."
      onClose={onClose}
    >
      <TierField label="New tier" except={detail?.license.tier} />
      <PreviewBox waiting={!tier && "Choose a tier to see what the customer gains and loses."} error={preview.error}>
        {change &&
          (rows.length > 0 ? <DescriptionList items={rows} /> : <p>Products, features and limits stay the same.</p>)}
      </PreviewBox>
      {change && option && <ProrationCards options={change.options} chosen={option} onChange={setProration} />}
      <ReasonField />
    </FormDialog>
  );
}
