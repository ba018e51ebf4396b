import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { CircleCheck, PenLine } from "lucide-react";
import { useState } from "react";
import { queries, type OfflineKeyView } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { EmptyState } from "@/components/EmptyState";
import { Loaded } from "@/components/Loaded";
import type { Column } from "@/components/Table";
import { plural } from "@/lib/words";
import { useKnownObstacle } from "@/screens/signing-keys/keys";
import { SignBatchDialog } from "./SignBatchDialog";
import { explainStanding } from "./StandingBadge";
import { useOfflineKeyActions } from "./OfflineKeyActions";
import { SIGNED, OfflineKeyTable } from "./OfflineKeyTable";

const COLUMNS: Column<OfflineKeyView>[] = [
  { header: "Why", cell: (token) => explainStanding(token.freshness) },
  SIGNED,
];

export function SigningQueue() {
  const queue = useQuery(queries.signingQueue);
  const obstacle = useKnownObstacle();
  const { menu, sign, dialog } = useOfflineKeyActions();
  const [batch, setBatch] = useState(false);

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
        {(tokens) =>
          tokens.length === 0 ? (
            <EmptyState icon={CircleCheck} tone="success" title="Nothing waits to be signed">
              When a license changes on any desk, its offline keys appear here to be signed again.
            </EmptyState>
          ) : (
            <>
              {obstacle === "held_elsewhere" && (
                <Callout title="These wait for an admin">
                  This desk cannot sign. They appear on the desk that holds the signing key once both have synced.
                </Callout>
              )}
              {obstacle === "no_active_key" && (
                <Callout tone="warning" title="No key is in use">
                  Put one to use under{" "}
                  <Link to="/signing-keys" className="link">
                    signing keys
                  </Link>
                  , then sign these.
                </Callout>
              )}
              {!obstacle && (
                <div className="flex items-center justify-between gap-4">
                  <p className="text-muted">
                    {plural(tokens.length, "key")} to sign again. Until then, customers keep what the old key grants.
                  </p>
                  <Button icon={PenLine} onClick={() => setBatch(true)}>
                    Sign all…
                  </Button>
                </div>
              )}
              <OfflineKeyTable
                label="Signing queue"
                tokens={tokens}
                columns={COLUMNS}
                actions={{ cell: actions, width: obstacle ? "3rem" : "7rem" }}
              />
            </>
          )
        }
      </Loaded>
      {dialog}
      {batch && <SignBatchDialog licenses={[]} onClose={() => setBatch(false)} />}
    </>
  );
}
