import { api, runJob, type BulkReport, type Done } from "@/api";
import { sentence } from "@/lib/sentence";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";

/** Says what a change did, and offers to undo it. */
export function announce(done: Done, title = done.summary): void {
  const { undo: id } = done;
  toast.success(sentence(title ?? "Nothing changed: it was already so"), {
    action: id ? { label: "Undo", run: () => undo(id) } : undefined,
  });
}

export function undo(id: string): Promise<void> {
  return runJob((job, progress) => api.undo(id, job, progress)).then(announceUndone, toast.error);
}

export function announceUndone({ changed, skipped, done }: BulkReport): void {
  const left = skipped.reduce((sum, { count }) => sum + count, 0);
  toast.success(changed === 1 && done.summary ? sentence(done.summary) : `Undid ${plural(changed, "change")}`, {
    description: left > 0 ? sentence(`${plural(left, "change")} stayed: ${skipped[0]?.message}`) : undefined,
  });
}
