import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useForm, useWatch } from "react-hook-form";
import { api, queries, type LicenseId, type OfflineOptions, type SignedOfflineKey } from "@/api";
import { Callout } from "@/components/Callout";
import { Dialog } from "@/components/Dialog";
import { FormDialog } from "@/components/FormDialog";
import { Section } from "@/components/Section";
import { Skeleton } from "@/components/Skeleton";
import { Truncate } from "@/components/Truncate";
import { toAppError } from "@/lib/errors";
import { sentence } from "@/lib/sentence";
import { useKnownObstacle } from "@/screens/signing-keys/keys";
import { useKeyStore } from "@/screens/signing-keys/useKeyStore";
import { Claims } from "./Claims";
import { SignOptions, toOptions, type SignValues } from "./SignOptions";
import { holderName } from "./offlineKeys";
import { Unconfirmed } from "./Unconfirmed";

export interface SignFormProps {
  license: LicenseId;
  initial?: OfflineOptions;
  /** Where `initial` came from, such as a request file. */
  origin?: string;
  onSigned: (signed: SignedOfflineKey) => void;
  onClose: () => void;
}

export function SignForm({ license, initial = {}, origin, onSigned, onClose }: SignFormProps) {
  const form = useForm<SignValues>({
    defaultValues: {
      deployments: initial.deployments?.join("\n") ?? "",
      early_add_ons: initial.early_add_ons ?? "expire_earlier",
      encoding: "",
      allow_unconfirmed: false,
    },
  });
  const options = useWatch({ control: form.control, compute: toOptions });
  const draft = useQuery({
    queryKey: ["offline-draft", license, options.deployments, options.early_add_ons],
    queryFn: () => api.draftOfflineKey({ license, options }),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const holder = useQuery(queries.license(license)).data?.license;
  const obstacle = useKnownObstacle();
  const keyStore = useKeyStore(obstacle);
  const refusal = draft.error && toAppError(draft.error);
  const description = (
    <Truncate className="h-5">{holder ? `${holderName(holder)} · ${holder.tier_name}` : ""}</Truncate>
  );
  const frame = { title: "Sign an offline key", description, onClose };

  async function sign() {
    try {
      onSigned(await api.signOfflineKey({ license, options }));
    } catch (thrown) {
      if (toAppError(thrown).code !== "confirmation_needed") throw thrown;
      // A change arrived after the claims were shown. The new draft asks for the confirmation.
      await draft.refetch();
    }
  }

  if (refusal && refusal.field !== "deployments") {
    return (
      <Dialog {...frame}>
        <Callout tone="danger" title="No key can be signed for this license">
          {refusal.message}
        </Callout>
        <p className="text-muted">A signed key cannot be recalled, so its license has to be in good standing.</p>
      </Dialog>
    );
  }

  const shown = refusal ? undefined : draft.data;
  const waiting = !shown || draft.isPlaceholderData || (shown.unconfirmed && !options.allow_unconfirmed);
  return (
    <FormDialog
      {...frame}
      size="lg"
      form={form}
      onSubmit={() => keyStore.attempt(sign)}
      submitLabel="Sign"
      submitDisabled={waiting || obstacle !== null}
      footerStart="A signed key cannot be recalled."
    >
      {keyStore.notice}
      {origin && <Callout tone="neutral">{origin}</Callout>}
      {shown?.unconfirmed && <Unconfirmed />}
      <div className="grid grid-cols-[16rem_minmax(0,1fr)] items-start gap-5">
        <SignOptions early={draft.data?.early_add_ons ?? []} deploymentsError={refusal?.message} />
        <Section level={3} title="What it will grant" className="rounded-lg border px-3 pt-2 pb-3">
          {shown?.notices.map((notice) => (
            <Callout key={notice} tone="warning">
              {sentence(notice)}
            </Callout>
          ))}
          {shown && <Claims claims={shown.claims} />}
          {!shown && (refusal ? <p className="text-muted">Correct the ids to see it.</p> : <Skeleton lines={6} />)}
        </Section>
      </div>
    </FormDialog>
  );
}
