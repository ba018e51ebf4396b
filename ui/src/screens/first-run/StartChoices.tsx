import { useMutation, useQueryClient } from "@tanstack/react-query";
import { ArchiveRestore, ChevronRight, FlaskConical, Plus, Server, type LucideIcon } from "lucide-react";
import { api, useJob } from "@/api";
import { Callout } from "@/components/Callout";
import { ProgressBar } from "@/components/ProgressBar";
import { toAppError } from "@/lib/errors";
import { useRestore } from "../settings/useRestore";

export function StartChoices({ onCreate, onConnect }: { onCreate: () => void; onConnect: () => void }) {
  const client = useQueryClient();
  const job = useJob();
  const restore = useRestore({ replaces: false });
  const sample = useMutation({
    mutationFn: () => job.run(api.createSampleWorkspace),
    onSuccess: () => client.invalidateQueries(),
  });

  return (
    <>
      <fieldset disabled={sample.isPending} className="-m-3 flex min-w-0 flex-col gap-0.5">
        <Choice icon={Plus} title="New workspace" onClick={onCreate}>
          Start from your own catalog, with a signing key for offline licenses.
        </Choice>
        <Choice icon={Server} title="Connect to a server" onClick={onConnect}>
          Join your team. You need the server's address and a token.
        </Choice>
        <Choice icon={FlaskConical} title="Look around sample data" onClick={() => sample.mutate()}>
          Made-up customers to try everything on. Leave whenever you like.
        </Choice>
        <Choice icon={ArchiveRestore} title="Restore a backup" onClick={restore.choose}>
          Bring a workspace over from another computer.
        </Choice>
      </fieldset>
      {sample.isPending && (
        <div className="mt-5 flex flex-col gap-2">
          <p className="text-muted">Making up customers…</p>
          <ProgressBar
            label="Making sample data"
            value={job.progress?.done || undefined}
            max={job.progress?.total || 1}
          />
        </div>
      )}
      {sample.error && (
        <Callout tone="danger" className="mt-5">
          {toAppError(sample.error).message}
        </Callout>
      )}
      {restore.dialog}
    </>
  );
}

interface ChoiceProps {
  icon: LucideIcon;
  title: string;
  onClick: () => void;
  children: string;
}

function Choice({ icon: Icon, title, onClick, children }: ChoiceProps) {
  return (
    <button
      type="button"
      onClick={onClick}
      className="flex items-center gap-3.5 rounded-lg p-3 text-left enabled:hover:bg-subtle disabled:opacity-60"
    >
      <span className="rounded-lg border bg-surface p-2 text-accent-fg">
        <Icon aria-hidden />
      </span>
      <span className="flex-1">
        <span className="block font-medium">{title}</span> <span className="text-muted">{children}</span>
      </span>
      <ChevronRight aria-hidden className="text-muted" />
    </button>
  );
}
