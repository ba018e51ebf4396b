import { keepPreviousData, skipToken, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useForm, useWatch } from "react-hook-form";
import { api, type CustomerId, type CustomerRow, type CustomerView, type Merged } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { RadioCards } from "@/components/RadioCards";
import { TextField } from "@/components/TextField";
import { Truncate } from "@/components/Truncate";
import { useDebounced } from "@/lib/useDebounced";
import { plural } from "@/lib/words";
import { PreviewBox } from "@/screens/license/changes/PreviewBox";
import { announce } from "@/shell/announce";

const MOST_OFFERED = 3;
const KEPT = [
  { value: "other", label: "The other's" },
  { value: "this", label: "This one's" },
] as const;

/** A whole address comes before those that it is only a part of. */
async function findOthers(search: string, but: CustomerId): Promise<CustomerRow[]> {
  if (!search) return [];
  const others = (await api.listCustomers(search, null, 100)).rows.filter(({ id }) => id !== but);
  const exact = others.filter(({ email }) => email?.toLowerCase() === search.toLowerCase());
  return exact.length > 0 ? exact : others.slice(0, MOST_OFFERED);
}

interface MergeDialogProps {
  customer: CustomerView;
  /** The other's address, where that is known already. */
  other?: string;
  onClose: () => void;
}

export function MergeDialog({ customer, other: address = "", onClose }: MergeDialogProps) {
  const form = useForm({ defaultValues: { search: address } });
  const typed = useWatch({ control: form.control, name: "search" }).trim();
  const search = useDebounced(typed, 200);
  const found = useQuery({
    queryKey: ["merge-with", customer.id, search],
    queryFn: () => findOthers(search, customer.id),
    placeholderData: keepPreviousData,
  });
  const others = found.data ?? [];
  const [chosen, setChosen] = useState<CustomerId>();
  const other = others.find(({ id }) => id === chosen) ?? others[0];
  const [kept, setKept] = useState<"other" | "this">("other");

  const settled = typed === search && !found.isPlaceholderData;
  const [from, into] = kept === "other" ? [customer, other] : [other, customer];
  const merge = settled && from && into && ((preview: boolean) => api.mergeCustomers(from.id, into.id, preview));
  const preview = useQuery({
    queryKey: ["merge", from?.id, into?.id],
    queryFn: merge ? () => merge(true) : skipToken,
    gcTime: 0,
  });
  async function submit() {
    if (merge) announce((await merge(false)).done, "Merged the two customers");
    onClose();
  }

  const waiting = !typed
    ? "Find the other customer to see what a merge does."
    : settled && found.isSuccess && !other && "No other customer matches.";
  return (
    <FormDialog
      title="Merge two customers"
      description={<Truncate>{[...new Set([customer.label, customer.email])].filter(Boolean).join(" · ")}</Truncate>}
      submitLabel="Merge"
      submitDisabled={!merge || !preview.isSuccess}
      onSubmit={submit}
      {...{ form, onClose }}
    >
      <TextField name="search" label="The other customer" placeholder="Email, name, key or domain" />
      {other && (
        <>
          <RadioCards
            label="Merge with"
            value={other.id}
            onChange={setChosen}
            options={others.map(({ id, label, email, licenses }) => ({
              value: id,
              label,
              description: email !== label && email,
              aside: plural(licenses, "license"),
            }))}
          />
          <RadioCards label="Name and address to keep" columns={2} options={KEPT} value={kept} onChange={setKept} />
        </>
      )}
      <PreviewBox waiting={waiting} error={found.error ?? preview.error}>
        {merge && preview.data && <Effect merged={preview.data} former={from.email} />}
      </PreviewBox>
    </FormDialog>
  );
}

function Effect({ merged: { customer, moved, dropped }, former }: { merged: Merged; former: string | null }) {
  return (
    <>
      <p className="font-medium">
        {plural(moved, "license moves", "licenses move")} to{" "}
        <Truncate className="inline-block max-w-60 align-bottom">{customer.label}</Truncate>, who then has{" "}
        {plural(customer.licenses, "license")} and {plural(customer.notes.length, "note")}.
      </p>
      {dropped.map((line) => (
        <p key={line} className="text-warning">
          {line}
        </p>
      ))}
      <p>
        {customer.email && `Mail goes to ${customer.email}. `}
        {former && `${former} goes on finding them. `}
        Their keys stay as they are.
      </p>
    </>
  );
}
