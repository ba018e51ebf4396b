import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { api, queries, type RetryPreview, type ReviewItem } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { Skeleton } from "@/components/Skeleton";
import { toAppError } from "@/lib/errors";
import { sentence } from "@/lib/sentence";
import { toast } from "@/lib/toast";
import { announce } from "@/shell/announce";
import { EntryHeading } from "../history/EntryHeading";
import { ReviewConflict } from "./ReviewConflict";
import { ReviewOutcome } from "./ReviewOutcome";

export function ReviewCard({ item }: { item: ReviewItem }) {
  const client = useQueryClient();
  const { conflict } = item.error;
  const preview = useQuery({ queryKey: ["review", item.id], queryFn: () => api.previewRetry(item.id), gcTime: 0 });
  const settle = useMutation({
    // The host refuses a retry that would no longer do what was shown.
    mutationFn: async (shown: RetryPreview | "discard") => {
      if (shown === "discard") {
        await api.discardChange(item.id);
        toast.success("Kept what the server has");
      } else {
        announce(await api.retryChange(item.id, shown.effect));
      }
    },
    onSettled: () =>
      Promise.all([client.invalidateQueries(queries.syncStatus), client.invalidateQueries({ queryKey: ["review"] })]),
  });
  const problem = settle.error ?? preview.error;
  const shown = preview.data;

  const discard = (
    <Button busy={settle.isPending} onClick={() => settle.mutate("discard")}>
      {conflict ? "Keep theirs" : "Discard"}
    </Button>
  );
  const retry = shown && (
    <Button
      busy={settle.isPending}
      // Trying a lost change that conflicts turns it into a conflict to settle, so that stays open.
      denied={shown.refusal && !shown.refusal.conflict ? sentence(shown.refusal.message) : undefined}
      onClick={() => settle.mutate(shown)}
    >
      {conflict ? "Keep mine" : item.lost ? "Re-apply" : "Try again"}
    </Button>
  );

  return (
    <article aria-label={sentence(item.summary)} className="flex flex-col gap-3 rounded-lg border p-4">
      <div className="flex items-start justify-between gap-3">
        <EntryHeading entry={item} />
        <Badge tone="warning">{conflict ? "Conflict" : item.lost ? "Lost by the server" : "Refused"}</Badge>
      </div>
      {preview.isPending ? (
        <Skeleton lines={conflict ? 4 : 1} />
      ) : conflict && shown ? (
        <ReviewConflict meant={item.summary} conflict={conflict} preview={shown} mine={retry} theirs={discard} />
      ) : (
        <div className="flex items-end gap-2">
          <div className="flex min-w-0 flex-1 flex-col gap-1 self-center">
            {!item.lost && item.error.message !== shown?.refusal?.message && (
              <p className="wrap-anywhere">{sentence(item.error.message)}</p>
            )}
            {shown && <ReviewOutcome meant={item.summary} preview={shown} />}
          </div>
          {discard}
          {retry}
        </div>
      )}
      {/* A change that has just been settled is no longer found, and is about to leave the list. */}
      {problem && toAppError(problem).code !== "not_found" && (
        <Callout tone="danger">{toAppError(problem).message}</Callout>
      )}
    </article>
  );
}
