import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useForm, useWatch } from "react-hook-form";
import { api, queries, type LicenseAction, type LicenseId, type Proration, type TierChangeOption } from "@/api";
import { CopyButton } from "@/components/CopyButton";
import { DescriptionList } from "@/components/DescriptionList";
import { FormDialog } from "@/components/FormDialog";
import { sentence } from "@/lib/sentence";
import { plural } from "@/lib/words";
import { announce } from "@/shell/announce";
import { ReasonField } from "../changes/ChangeFields";
import { PreviewBox } from "../changes/PreviewBox";
import { diffRows } from "../changes/diffRows";
import { HandOverDialog } from "../HandOverDialog";
import { NO_DETAILS } from "../orders/handOrder";
import { SiteChoice } from "../SiteChoice";
import { deactivation, siteOf } from "../sites";
import { Subject } from "../Subject";
import { ProrationCards } from "./ProrationCards";
import { QuoteOrderFields } from "./QuoteOrderFields";
import { TierField } from "./TierField";
import { useTierPreview } from "./useTierPreview";

interface ChangeTierDialogProps {
  id: LicenseId;
  initialTier?: string;
  onClose: () => void;
}

const BLANK = { tier: "", reason: "", record: false, id: "", notify: false };

function toAction({ proration, quote }: TierChangeOption, { tier, record, id, notify }: typeof BLANK): LicenseAction {
  if (!record || !quote) return { type: "change_tier", tier, proration };
  const order = { id: id || null, amount: quote.due, currency: quote.currency, tier, proration, notify };
  return { type: "record_order", event: "upgrade", ...NO_DETAILS, ...order };
}

export function ChangeTierDialog({ id, initialTier = "", onClose }: ChangeTierDialogProps) {
  const { data: detail } = useQuery(queries.license(id));
  const form = useForm({ defaultValues: { ...BLANK, tier: initialTier } });
  const tier = useWatch({ control: form.control, name: "tier" });
  const [proration, setProration] = useState<Proration>("keep");
  const [reply, setReply] = useState<string>();

  const { change, error, behind, sites, seats, freed, setFreed } = useTierPreview(
    id,
    reply ? "" : tier,
    detail?.license.activations ?? [],
  );
  const option = change?.options.find((each) => each.proration === proration) ?? change?.options[0];
  const rows = change ? diffRows(change.shift) : [];

  async function submit(values: typeof BLANK) {
    if (!option) return;
    const actions = [...freed.map(deactivation), toAction(option, values)];
    const { done } = await api.changeLicense(id, actions, values.reason || null);
    announce(done);
    setReply(sentence(option.reply));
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
      submitDisabled={!option || behind || !detail}
      footerStart={
        <div className="flex items-center gap-3">
          {option && <CopyButton showLabel label="Copy quote" text={sentence(option.offer)} />}The key stays the same.
        </div>
      }
      onClose={onClose}
    >
      <TierField label="New tier" except={detail?.license.tier} />
      {sites.length > 0 && (
        <SiteChoice
          sites={sites}
          freed={freed.map(siteOf)}
          onChange={setFreed}
          hint={`There will be ${plural(seats, "seat")}. Those not ticked are deactivated.`}
        />
      )}
      <PreviewBox waiting={!tier && "Choose a tier to see what the customer gains and loses."} error={error}>
        {change &&
          (rows.length > 0 ? <DescriptionList items={rows} /> : <p>Products, features and limits stay the same.</p>)}
      </PreviewBox>
      {change && option && <ProrationCards options={change.options} chosen={option} onChange={setProration} />}
      {option?.quote && <QuoteOrderFields />}
      <ReasonField />
    </FormDialog>
  );
}
