import { useQuery } from "@tanstack/react-query";
import { CircleCheck } from "lucide-react";
import { useState } from "react";
import { queries, type OfflineKeyView, type SigningRequest } from "@/api";
import { Button } from "@/components/Button";
import { EmptyState } from "@/components/EmptyState";
import { Loaded } from "@/components/Loaded";
import { Section } from "@/components/Section";
import type { Column } from "@/components/Table";
import { useKnownObstacle } from "@/screens/signing-keys/keys";
import { useOfflineKeyActions } from "./OfflineKeyActions";
import { MAILED } from "./offlineKeys";
import { SIGNED, OfflineKeyTable } from "./OfflineKeyTable";
import { QueueHeader } from "./QueueHeader";
import { SignBatchDialog } from "./SignBatchDialog";
import { SignDialog } from "./SignDialog";
import { SigningRequests } from "./SigningRequests";
import { explainStanding } from "./StandingBadge";

const COLUMNS: Column<OfflineKeyView>[] = [
  { header: "Why", cell: (token) => explainStanding(token.freshness) },
  SIGNED,
];

export function SigningQueue() {
  const queue = useQuery(queries.signingQueue);
  const obstacle = useKnownObstacle();
  const { menu, sign, dialog } = useOfflineKeyActions();
  const [signing, setSigning] = useState<SigningRequest | "all" | null>(null);
  const close = () => setSigning(null);

  const actions = (token: OfflineKeyView) => (
    <span className="flex justify-end gap-1">
      {!obstacle && (
        <Button size="sm" aria-label={`Sign for ${token.customer}`} onClick={() => sign(token)}>
          Sign…
        </Button>
      )}
      {menu(token)}
    </span>
  );

  return (
    <>
      <Loaded query={queue}>
        {({ requests, stale, count }) =>
          count === 0 ? (
            <EmptyState icon={CircleCheck} tone="success" title="Nothing waits to be signed">
              Customers’ requests and sales of an offline tier appear here, and so does a key whose license has changed.
            </EmptyState>
          ) : (
            <>
              <QueueHeader count={count} onSignAll={() => setSigning("all")} />
              {requests.length > 0 && (
                <Section title="New keys" description={MAILED} className="mb-2">
                  <SigningRequests requests={requests} onSign={obstacle ? undefined : setSigning} />
                </Section>
              )}
              {stale.length > 0 && (
                <Section title="Keys to sign again" description="Until then, customers keep what the old key grants.">
                  <OfflineKeyTable
                    label="Signing queue"
                    tokens={stale}
                    columns={COLUMNS}
                    actions={{ cell: actions, width: obstacle ? "3rem" : "9rem" }}
                  />
                </Section>
              )}
            </>
          )
        }
      </Loaded>
      {dialog}
      {signing === "all" ? (
        <SignBatchDialog licenses={[]} onClose={close} />
      ) : (
        signing && <SignDialog requested license={signing.license} initial={signing.job.options} onClose={close} />
      )}
    </>
  );
}
