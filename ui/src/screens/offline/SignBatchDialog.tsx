import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useForm, useWatch } from "react-hook-form";
import { api, queries, type LicenseId } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { Loaded } from "@/components/Loaded";
import { plural } from "@/lib/words";
import { useKnownObstacle } from "@/screens/signing-keys/keys";
import { useKeyStore } from "@/screens/signing-keys/useKeyStore";
import { BatchPreview, draftBatch } from "./BatchPreview";
import { BatchResult, type BatchResultProps } from "./BatchResult";
import { Unconfirmed } from "./Unconfirmed";

/** With no licenses named, it signs the whole queue. */
export function SignBatchDialog({ licenses, onClose }: { licenses: LicenseId[]; onClose: () => void }) {
  const [result, setResult] = useState<Omit<BatchResultProps, "onClose"> | null>(null);
  const form = useForm({ defaultValues: { allow_unconfirmed: false } });
  const allowed = useWatch({ control: form.control, name: "allow_unconfirmed" });
  const planned = useQuery({
    queryKey: ["offline-draft", "batch", licenses],
    queryFn: () => draftBatch(licenses),
    enabled: !result,
    meta: { manual: true },
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
  const requests = useQuery(queries.signingQueue).data?.requests ?? [];
  const obstacle = useKnownObstacle();
  const keyStore = useKeyStore(obstacle);
  const signable = planned.data?.filter(({ draft }) => draft) ?? [];
  const unconfirmed = signable.some(({ draft }) => draft?.unconfirmed);

  async function sign() {
    const folder = await api.pickFolder();
    if (!folder) return;
    const jobs = signable.map(({ job }) => ({ ...job, options: { ...job.options, allow_unconfirmed: allowed } }));
    const requested = requests.filter(({ license }) => jobs.some((job) => job.license === license)).length;
    setResult({ batch: await api.signOfflineKeys(jobs, folder), folder: folder.name, requested });
  }

  if (result) return <BatchResult {...result} onClose={onClose} />;
  return (
    <FormDialog
      size="lg"
      title="Sign offline keys"
      description="Each keeps its deployments, and is saved as a .lic file in a folder that you choose."
      form={form}
      onSubmit={() => keyStore.attempt(sign)}
      onClose={onClose}
      submitLabel={`Sign ${plural(signable.length, "key")}…`}
      submitDisabled={signable.length === 0 || obstacle !== null || (unconfirmed && !allowed)}
      footerStart="A signed key cannot be recalled."
    >
      {keyStore.notice}
      {unconfirmed && <Unconfirmed />}
      <Loaded query={planned}>{(rows) => <BatchPreview rows={rows} />}</Loaded>
    </FormDialog>
  );
}
