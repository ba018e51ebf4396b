import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { RefreshCw } from "lucide-react";
import { api, queries, type SyncReport } from "@/api";
import { Button } from "@/components/Button";
import { ErrorState } from "@/components/ErrorState";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Skeleton } from "@/components/Skeleton";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";
import { PendingChanges } from "./PendingChanges";
import { ReviewList } from "./ReviewList";
import { SyncState } from "./SyncState";
import { WorkingAlone } from "./WorkingAlone";

export function SyncScreen() {
  const client = useQueryClient();
  const { data: status, error, refetch } = useQuery(queries.syncStatus);
  const sync = useMutation({
    mutationFn: api.syncNow,
    onSuccess: (report) => toast.success("Synced", { description: describe(report) }),
    // A failure needs no toast: it becomes the status's problem, which this screen shows with its way out.
    onSettled: () => client.invalidateQueries(queries.syncStatus),
  });

  const syncNow = status?.server && (
    <Button icon={RefreshCw} busy={sync.isPending} onClick={() => sync.mutate()}>
      Sync now
    </Button>
  );
  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader title="Sync" actions={syncNow} />
      <ScreenBody className="max-w-4xl gap-6">
        {error && <ErrorState error={error} onRetry={refetch} />}
        {!error && !status && <Skeleton lines={6} />}
        {status?.server === null && <WorkingAlone />}
        {status?.server && (
          <>
            <SyncState status={status} />
            <ReviewList total={status.review} />
            <PendingChanges total={status.pending} />
          </>
        )}
      </ScreenBody>
    </div>
  );
}

function describe({ pushed, pulled, refused, lost }: SyncReport): string {
  if (refused + lost > 0) return `${plural(refused + lost, "change")} to review.`;
  if (pushed > 0) return `Sent ${plural(pushed, "change")}.`;
  return pulled > 0 ? `Received ${plural(pulled, "change")}.` : "There was nothing new.";
}
