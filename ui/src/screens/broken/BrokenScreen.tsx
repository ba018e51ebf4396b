import { useMutation, useQueryClient } from "@tanstack/react-query";
import { ArchiveRestore, RotateCw, TriangleAlert } from "lucide-react";
import type { Failure } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { Welcome } from "../first-run/Welcome";
import { Folders } from "../settings/Folders";
import { useRestore } from "../settings/useRestore";

export function BrokenScreen({ home, error, logFolder }: { home: string; error: Failure; logFolder: string }) {
  const client = useQueryClient();
  const retry = useMutation({ mutationFn: () => client.invalidateQueries() });
  const restore = useRestore({ replaces: true });
  return (
    <Welcome
      icon={TriangleAlert}
      tone="danger"
      title="The workspace cannot be opened"
      description="Keydesk has changed nothing in it."
    >
      <div className="flex flex-col gap-4">
        <Callout tone="danger">{error.message}</Callout>
        <Folders home={home} logFolder={logFolder} />
        <div className="flex items-center justify-end gap-2 border-t pt-4">
          <p role="status" className="mr-auto text-muted">
            {retry.isSuccess && "It still cannot be opened."}
          </p>
          <Button icon={ArchiveRestore} onClick={restore.choose}>
            Restore a backup…
          </Button>
          <Button variant="primary" icon={RotateCw} busy={retry.isPending} onClick={() => retry.mutate()}>
            Try again
          </Button>
        </div>
      </div>
      {restore.dialog}
    </Welcome>
  );
}
