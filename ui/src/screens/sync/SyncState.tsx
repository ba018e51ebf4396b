import {
  CirclePause,
  CloudCheck,
  CloudOff,
  CloudUpload,
  GitCompareArrows,
  ShieldX,
  type LucideIcon,
} from "lucide-react";
import type { SyncStatus } from "@/api";
import { Callout } from "@/components/Callout";
import { Card } from "@/components/Card";
import { TINTS, type Tone } from "@/components/tones";
import { Truncate } from "@/components/Truncate";
import { cn } from "@/lib/cn";
import { formatDateTime, formatRelative } from "@/lib/dates";
import { plural } from "@/lib/words";
import { useWorkspace } from "@/shell/workspace";
import { Revoked } from "./Revoked";
import { SyncProblem } from "./SyncProblem";

function headline({
  revocation,
  problem,
  paused,
  pending,
  review,
  last_synced_at,
}: SyncStatus): [string, LucideIcon, Tone] {
  if (revocation) return ["This desk's token is revoked", ShieldX, "danger"];
  if (paused) return ["Syncing is paused", CirclePause, "danger"];
  if (problem) return ["Working offline", CloudOff, "warning"];
  if (review > 0)
    return [`${plural(review, "change needs", "changes need")} your decision`, GitCompareArrows, "warning"];
  if (pending > 0) return [`Sending ${plural(pending, "change")}`, CloudUpload, "info"];
  return last_synced_at ? ["Everything is synced", CloudCheck, "success"] : ["Fetching records", CloudUpload, "info"];
}

export function SyncState({ status }: { status: SyncStatus }) {
  const { actor } = useWorkspace();
  const [title, Icon, tone] = headline(status);
  const { server, server_version, needs_newer_server, revocation, problem, last_synced_at: last } = status;
  return (
    <Card className="flex flex-col gap-3">
      <div className="flex items-center gap-3">
        <div className={cn("rounded-lg p-2.5", TINTS[tone])}>
          <Icon aria-hidden className="size-5" />
        </div>
        <div className="min-w-0 flex-1">
          <h2 className="text-base font-semibold">{title}</h2>
          <Truncate className="text-muted">{`${server ?? ""} · as ${actor.name} (${actor.role})`}</Truncate>
        </div>
        <div className="shrink-0 text-right text-muted">
          <p title={last ? formatDateTime(last) : undefined}>
            {last ? `Last synced ${formatRelative(last)}` : "Not synced yet"}
          </p>
          <p>Server: {server_version ? `Keydesk ${server_version}` : "an older Keydesk"}</p>
        </div>
      </div>
      {revocation && <Revoked status={status} />}
      {!revocation && problem && <SyncProblem problem={problem} paused={status.paused} server={server} />}
      {needs_newer_server.length > 0 && (
        <Callout title="These actions need Keydesk updated on the server">
          <ul className="list-disc pl-4">
            {needs_newer_server.map((action) => (
              <li key={action} className="first-letter:uppercase">
                {action}
              </li>
            ))}
          </ul>
        </Callout>
      )}
    </Card>
  );
}
