import { useQueryClient } from "@tanstack/react-query";
import { GitBranch, PackageOpen, Upload } from "lucide-react";
import { useState } from "react";
import { api, serverQueries, type FullProduct, type Release } from "@/api";
import { AskDialog } from "@/components/AskDialog";
import { Button } from "@/components/Button";
import { CodeBlock } from "@/components/CodeBlock";
import { EmptyState } from "@/components/EmptyState";
import { Section } from "@/components/Section";
import { toast } from "@/lib/toast";
import { useDenied } from "@/shell/workspace";
import { EditReleaseDialog } from "./EditReleaseDialog";
import { PullDialog } from "./PullDialog";
import { ReleaseTable } from "./ReleaseTable";
import { UploadDialog } from "./UploadDialog";

interface ProductReleasesProps {
  server: string;
  product: FullProduct;
  releases: Release[];
}

export function ProductReleases({ server, product, releases }: ProductReleasesProps) {
  const client = useQueryClient();
  const denied = useDenied("administer");
  const [open, setOpen] = useState<"upload" | "pull" | Release | null>(null);
  const [editing, setEditing] = useState<Release>();
  const dialog = {
    product,
    onChanged: () => client.invalidateQueries(serverQueries.releases),
    onClose: () => setOpen(null),
  };

  async function withdraw({ version }: Release) {
    await api.withdrawRelease(product.code, version);
    await dialog.onChanged();
    toast.success(`Withdrew ${product.name} ${version}`);
  }
  const actions = (
    <>
      <Button icon={GitBranch} denied={denied} onClick={() => setOpen("pull")}>
        Pull from Gitea…
      </Button>
      <Button variant="primary" icon={Upload} denied={denied} onClick={() => setOpen("upload")}>
        Upload package…
      </Button>
    </>
  );
  const routes = `${server.replace(/\/$/, "")}/api/v1/licensing`;
  const feedHint = product.private_feed
    ? "This feed is private: it is empty for a request that carries no key."
    : "Put it in the extension's manifest, as its update server. Downloads need a key.";

  return (
    <div className="mx-auto flex max-w-4xl flex-col gap-6">
      <Section title={product.name} actions={actions} className="gap-3">
        {releases.length > 0 ? (
          <ReleaseTable releases={releases} denied={denied} onEdit={setEditing} onWithdraw={setOpen} />
        ) : (
          <div className="flex rounded-lg border border-dashed">
            <EmptyState icon={PackageOpen} title="No releases yet">
              {denied
                ? "An admin adds them."
                : "Upload a Joomla or WordPress zip, or any other file, or pull the repository's releases."}
            </EmptyState>
          </div>
        )}
      </Section>
      {releases[0]?.extension.client === "download" ? (
        <Section
          title="Newest version"
          level={3}
          description="Your product asks here with its key, and gets the newest version that it may have, with a link."
        >
          <CodeBlock label="newest version URL">{`${routes}/latest/${product.code}?dlid=KEY`}</CodeBlock>
        </Section>
      ) : (
        <Section title="Update feed" level={3} description={feedHint}>
          <CodeBlock label="feed URL">{`${routes}/updates/${product.code}.xml`}</CodeBlock>
        </Section>
      )}
      {open === "upload" && <UploadDialog {...dialog} />}
      {editing && <EditReleaseDialog {...dialog} release={editing} onClose={() => setEditing(undefined)} />}
      {open === "pull" && <PullDialog {...dialog} />}
      {open && typeof open === "object" && (
        <AskDialog
          title={`Withdraw version ${open.version}?`}
          description={product.name}
          confirmLabel="Withdraw release"
          onConfirm={() => withdraw(open)}
          onClose={dialog.onClose}
        >
          It leaves the feed and can no longer be downloaded. Sites that installed it keep it. This cannot be undone,
          and the version number stays taken.
        </AskDialog>
      )}
    </div>
  );
}
