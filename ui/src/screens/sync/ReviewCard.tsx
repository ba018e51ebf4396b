import { useMutation, useQueryClient } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { api, queries, type ReviewItem } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { toAppError } from "@/lib/errors";
import { toast } from "@/lib/toast";
import { announce } from "@/shell/announce";
import { Differences } from "../history/Differences";
import { EntryHeading } from "../history/EntryHeading";

export function ReviewCard({ item }: { item: ReviewItem }) {
  const client = useQueryClient();
  const { conflict } = item.error;
  const settle = useMutation({
    mutationFn: async (keep: "mine" | "theirs") => {
      if (keep === "mine") {
        announce(await api.retryChange(item.id));
      } else {
        await api.discardChange(item.id);
        toast.success("Kept what the server has");
      }
    },
    onSettled: () => client.invalidateQueries(queries.syncStatus),
  });
  const button = (keep: "mine" | "theirs", label: string) => (
    <Button busy={settle.isPending} onClick={() => settle.mutate(keep)}>
      {label}
    </Button>
  );

  return (
    <article aria-label={item.summary} className="flex flex-col gap-3 rounded-lg border p-4">
      <div className="flex items-start justify-between gap-3">
        <EntryHeading entry={item} />
        <Badge tone="warning">{conflict ? "Conflict" : item.lost ? "Lost by the server" : "Refused"}</Badge>
      </div>
      {conflict ? (
        <>
          <p className="wrap-anywhere text-muted">
            <span className="font-medium text-fg">{conflict.field}:</span> someone else changed it first. Before either
            change, it was <span className="text-fg">{conflict.was}</span>.
          </p>
          <div className="grid grid-cols-2 gap-3">
            <Side title="Mine" value={conflict.mine} action={button("mine", "Keep mine")} />
            <Side title="Theirs, in effect now" value={conflict.theirs} action={button("theirs", "Keep theirs")} />
          </div>
        </>
      ) : (
        <div className="flex items-end gap-2">
          <div className="min-w-0 flex-1 self-center">
            {!item.lost && <p className="wrap-anywhere">{item.error.message}</p>}
            <Differences differences={item.differences} most={3} />
          </div>
          {button("theirs", "Discard")}
          {button("mine", item.lost ? "Re-apply" : "Try again")}
        </div>
      )}
      {settle.error && <Callout tone="danger">{toAppError(settle.error).message}</Callout>}
    </article>
  );
}

function Side({ title, value, action }: { title: string; value: ReactNode; action: ReactNode }) {
  return (
    <div role="group" aria-label={title} className="flex min-w-0 flex-col items-start gap-1 rounded-lg bg-subtle p-3">
      <p className="text-xs font-medium text-muted">{title}</p>
      <p className="mb-2 flex-1 font-medium wrap-anywhere whitespace-pre-line">{value}</p>
      {action}
    </div>
  );
}
