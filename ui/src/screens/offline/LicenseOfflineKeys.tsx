import { useQuery } from "@tanstack/react-query";
import type { LicenseId } from "@/api";
import { Button } from "@/components/Button";
import { Loaded } from "@/components/Loaded";
import { Paged } from "@/components/Paged";
import { Truncate } from "@/components/Truncate";
import { formatDate } from "@/lib/dates";
import { useKnownObstacle } from "@/screens/signing-keys/keys";
import { explainStanding, StandingBadge } from "./StandingBadge";
import { useOfflineKeyActions } from "./OfflineKeyActions";
import { describeDeployments, offlineKeys } from "./offlineKeys";

export function LicenseOfflineKeys({ license }: { license: LicenseId }) {
  const keys = useQuery(offlineKeys(license));
  const obstacle = useKnownObstacle();
  const { menu, sign, dialog } = useOfflineKeyActions();
  return (
    <>
      <Loaded query={keys} lines={2}>
        {(tokens) =>
          tokens.length === 0 ? (
            <p className="rounded-lg border border-dashed p-3 text-center text-muted">
              No offline key has been signed for this license.
            </p>
          ) : (
            <Paged key={license} rows={tokens} size={5}>
              {(page) => (
                <ul aria-label="Offline keys" className="divide-y rounded-lg border">
                  {page.map((token) => {
                    const { claims, freshness } = token;
                    return (
                      <li key={token.id} className="flex items-center gap-2 px-3 py-2">
                        <div className="min-w-0 flex-1">
                          <Truncate>{describeDeployments(claims.deployments)}</Truncate>
                          <p className="text-xs wrap-anywhere text-muted">
                            {claims.tier}
                            {claims.issued_at && ` · signed ${formatDate(claims.issued_at)}`}
                          </p>
                          {freshness.type === "stale" && (
                            <p className="text-xs text-warning">
                              {explainStanding(freshness)} {obstacle && "It waits for an admin to sign it."}
                            </p>
                          )}
                        </div>
                        {freshness.type === "stale" && !obstacle && (
                          <Button size="sm" onClick={() => sign(token)}>
                            Sign again…
                          </Button>
                        )}
                        <StandingBadge freshness={freshness} />
                        {menu(token)}
                      </li>
                    );
                  })}
                </ul>
              )}
            </Paged>
          )
        }
      </Loaded>
      {dialog}
    </>
  );
}
