import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, type CustomerView, type Erasure } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { DescriptionList } from "@/components/DescriptionList";
import { Dialog } from "@/components/Dialog";
import { ErrorState } from "@/components/ErrorState";
import { Skeleton } from "@/components/Skeleton";
import { Truncate } from "@/components/Truncate";
import { TypedConfirm } from "@/components/TypedConfirm";
import { sentence } from "@/lib/sentence";
import { plural } from "@/lib/words";

export function EraseDialog({ customer, onClose }: { customer: CustomerView; onClose: () => void }) {
  const [result, setResult] = useState<Erasure | null>(null);
  // Asking syncs, so it is asked once for each opening, and an earlier opening's answer is never shown.
  const preview = useQuery({
    queryKey: ["erasure", customer.id],
    queryFn: () => api.eraseCustomer(customer.id, true),
    meta: { manual: true },
    refetchOnWindowFocus: false,
    gcTime: 0,
  });

  if (result) {
    return (
      <Dialog title="Customer erased" onClose={onClose}>
        <Effect erasure={result} />
      </Dialog>
    );
  }
  const whom = <Truncate>{[...new Set([customer.label, customer.email])].filter(Boolean).join(" · ")}</Truncate>;
  const frame = { title: "Erase this customer?", description: whom, onClose };
  if (preview.isError) {
    return (
      <Dialog {...frame} footer={<Button onClick={onClose}>Cancel</Button>}>
        <ErrorState title="This customer cannot be erased now" error={preview.error} onRetry={preview.refetch} />
      </Dialog>
    );
  }
  return (
    <TypedConfirm
      {...frame}
      size="md"
      phrase="erase"
      confirmLabel="Erase customer"
      disabled={!preview.data}
      onConfirm={async () => setResult(await api.eraseCustomer(customer.id, false))}
    >
      {preview.data ? <Effect erasure={preview.data} /> : <Skeleton lines={5} />}
      <Callout tone="warning">There is no undo. If they have asked for their data, export it first.</Callout>
    </TypedConfirm>
  );
}

function Effect({ erasure }: { erasure: Erasure }) {
  const { erased, licenses, activations, offline_keys, history_entries, out_of_reach } = erasure;
  const goes = [
    "Their name, email, organisation id and notes.",
    licenses > 0 && "Any list of allowed domains or addresses, which lifts that limit.",
    activations > 0 && `The domains and fingerprints of ${plural(activations, "activation")}.`,
    offline_keys > 0 && `The stored text of ${plural(offline_keys, "offline key")}.`,
    history_entries > 0 && `The details of ${plural(history_entries, "history entry", "history entries")}.`,
  ];
  const stays = `${plural(licenses, "license")}, without a person. Paid keys go on working.`;
  return (
    <DescriptionList
      className="grid-cols-[6rem_minmax(0,1fr)] gap-y-3"
      items={[
        { label: erased ? "Erased" : "What goes", value: <Lines lines={goes} /> },
        licenses > 0 && { label: erased ? "Kept" : "What stays", value: <Lines lines={[stays]} /> },
        { label: "Out of reach", value: <Lines lines={out_of_reach.map(sentence)} /> },
      ]}
    />
  );
}

function Lines({ lines }: { lines: (string | false)[] }) {
  return (
    <ul className="flex list-disc flex-col gap-0.5 pl-4 marker:text-muted">
      {lines.map((line, index) => line && <li key={index}>{line}</li>)}
    </ul>
  );
}
