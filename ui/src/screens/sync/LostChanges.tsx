import { useMutation, useQueryClient } from "@tanstack/react-query";
import { api, queries, useJob, type BulkReport } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { JobProgress } from "@/components/JobProgress";
import { sentence } from "@/lib/sentence";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";

export function LostChanges() {
  const client = useQueryClient();
  const job = useJob();
  const reapply = useMutation({
    mutationFn: () => job.run(api.reapplyLostChanges),
    onSuccess: report,
    onError: (error) => toast.error(error),
    onSettled: () => client.invalidateQueries(queries.syncStatus),
  });
  return (
    <>
      <Callout
        tone="warning"
        title="The server was restored from an older backup"
        action={
          <Button variant="primary" busy={reapply.isPending} onClick={() => reapply.mutate()}>
            Re-apply all
          </Button>
        }
      >
        It no longer has some changes that it had confirmed. Until they are re-applied, a new key may not work, and a
        revoked one may work again. Each takes effect once, however many desks re-apply it.
      </Callout>
      <JobProgress label="Re-applying" job={job} />
    </>
  );
}

function report({ changed, skipped }: BulkReport): void {
  const left = skipped.reduce((sum, { count }) => sum + count, 0);
  toast.success(`Re-applied ${plural(changed, "change")}`, {
    description:
      left > 0
        ? sentence(`${plural(left, "change")} could not be, and stayed on the list: ${skipped[0]?.message}`)
        : undefined,
  });
}
