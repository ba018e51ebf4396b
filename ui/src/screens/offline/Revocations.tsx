import { useQuery } from "@tanstack/react-query";
import { PenLine } from "lucide-react";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, type PublishedList } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { FormDialog } from "@/components/FormDialog";
import { Loaded } from "@/components/Loaded";
import { Section } from "@/components/Section";
import { formatDateTime } from "@/lib/dates";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";
import { signingKeys, useKnownObstacle } from "@/screens/signing-keys/keys";
import { useKeyStore } from "@/screens/signing-keys/useKeyStore";
import { useDenied } from "@/shell/workspace";
import { OfflineKeyTable } from "./OfflineKeyTable";

function describeList({ licenses, tokens }: PublishedList): string {
  const parts = [licenses > 0 && plural(licenses, "license"), tokens > 0 && plural(tokens, "offline key")];
  return parts.filter(Boolean).join(" and ") || "nothing";
}

async function draftList() {
  const [draft, all] = await Promise.all([api.draftRevocationList(), api.offlineKeys(null)]);
  const named = new Set([...draft.licenses, ...draft.tokens]);
  return { sequence: draft.sequence, stopped: all.filter((token) => named.has(token.id) || named.has(token.license)) };
}

export function Revocations() {
  const denied = useDenied("administer");
  const keys = useQuery(signingKeys);
  const next = useQuery({ queryKey: ["revocation-draft"], queryFn: draftList });
  const [open, setOpen] = useState(false);
  const sign = (
    <Button icon={PenLine} denied={denied} onClick={() => setOpen(true)}>
      Sign a list…
    </Button>
  );

  return (
    <>
      <Loaded query={keys} lines={2}>
        {({ revocation_list: last }) => (
          <Callout
            tone="neutral"
            title={last ? `The latest list is number ${last.sequence}` : "No list has been signed"}
            action={sign}
          >
            {last
              ? `Signed on ${formatDateTime(last.issued_at)}, naming ${describeList(last)}.`
              : "A revoked key keeps working until its product loads a signed list, which can travel with a release."}
          </Callout>
        )}
      </Loaded>
      <Section
        className="mt-2"
        title="What the next list stops"
        description="Every key of a revoked license, and every key that was revoked by itself."
      >
        <Loaded query={next}>
          {({ stopped }) => (
            <OfflineKeyTable label="Revoked keys" tokens={stopped} empty="No offline key is revoked." />
          )}
        </Loaded>
      </Section>
      {open && next.data && (
        <SignListDialog sequence={next.data.sequence} stops={next.data.stopped.length} onClose={() => setOpen(false)} />
      )}
    </>
  );
}

function SignListDialog({ sequence, stops, onClose }: { sequence: number; stops: number; onClose: () => void }) {
  const form = useForm();
  const obstacle = useKnownObstacle();
  const keyStore = useKeyStore(obstacle);

  async function sign() {
    const file = await api.pickSaveFile("revocation_list", "revocations.rev");
    if (!file) return;
    const list = await api.signRevocationList(file);
    toast.success(`Saved list ${list.sequence} as ${file.name}`, { description: `It names ${describeList(list)}.` });
    onClose();
  }

  return (
    <FormDialog
      title={`Sign revocation list ${sequence}`}
      form={form}
      onSubmit={() => keyStore.attempt(sign)}
      onClose={onClose}
      submitLabel="Sign and save…"
      submitDisabled={obstacle !== null}
    >
      {keyStore.notice}
      <p>
        It stops {plural(stops, "offline key")} and replaces every earlier list. A product that has loaded it will not
        go back to an older one, or run licensed without one, so keep shipping it.
      </p>
    </FormDialog>
  );
}
