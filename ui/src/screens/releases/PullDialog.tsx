import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, useJob, type PulledRelease } from "@/api";
import { Badge } from "@/components/Badge";
import { Callout } from "@/components/Callout";
import { Dialog } from "@/components/Dialog";
import { FormDialog } from "@/components/FormDialog";
import { JobProgress } from "@/components/JobProgress";
import { Paged } from "@/components/Paged";
import { Table, type Column } from "@/components/Table";
import { TextField } from "@/components/TextField";
import { Truncate } from "@/components/Truncate";
import { toAppError } from "@/lib/errors";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";
import type { AddReleasesProps } from "./UploadDialog";

/** A vendor has one Gitea. Its token is never kept. */
const LAST_ADDRESS = "gitea-address";

function outcome({ added, problem }: PulledRelease) {
  if (problem) return <Badge tone="danger">Not taken</Badge>;
  return added ? <Badge tone="success">Added</Badge> : <Badge>Already here</Badge>;
}

const COLUMNS: Column<PulledRelease>[] = [
  { header: "Tag", width: "9rem", cell: ({ tag }) => <Truncate className="font-medium">{tag}</Truncate> },
  { header: "Result", width: "7.5rem", cell: outcome },
  { header: "Details", cell: ({ problem, release }) => problem ?? (release && `Version ${release.version}`) },
];

export function PullDialog({ product, onChanged, onClose }: AddReleasesProps) {
  const form = useForm({ defaultValues: { url: localStorage.getItem(LAST_ADDRESS) ?? "", token: "" } });
  const job = useJob();
  const [pulled, setPulled] = useState<PulledRelease[]>();

  async function pull({ url, token }: { url: string; token: string }) {
    try {
      setPulled(await job.run((name, progress) => api.pullReleases(product.code, url, token, name, progress)));
      localStorage.setItem(LAST_ADDRESS, url);
    } catch (thrown) {
      if (toAppError(thrown).code !== "stopped") throw thrown;
      toast.success("Stopped. The releases taken so far stay.");
      onClose();
    } finally {
      // A pull that fails halfway has still added some.
      void onChanged();
    }
  }

  if (pulled) {
    const added = pulled.filter((one) => one.added).length;
    return (
      <Dialog title={`Added ${plural(added, "release")}`} description={product.repo} size="lg" onClose={onClose}>
        <Paged rows={pulled.toReversed()} size={10}>
          {(page) => (
            <Table
              label="Pulled releases"
              columns={COLUMNS}
              rows={page}
              rowKey={({ tag }) => tag}
              empty="The repository has no published release."
            />
          )}
        </Paged>
      </Dialog>
    );
  }
  return (
    <FormDialog
      title="Pull from Gitea"
      description={`Takes each published release of ${product.repo ?? product.name} that the server lacks.`}
      form={form}
      submitLabel="Pull releases"
      submitDisabled={!product.repo}
      onSubmit={pull}
      onClose={onClose}
    >
      {!product.repo && (
        <Callout tone="warning">This product has no repository. Give it one, as owner/name, in the catalog.</Callout>
      )}
      <TextField name="url" label="Gitea address" placeholder="https://git.example.com" />
      <TextField
        name="token"
        type="password"
        label="Access token"
        optional
        hint="For a private repository. It is used this once, and not kept."
      />
      <JobProgress label="Pulling" job={job} />
    </FormDialog>
  );
}
