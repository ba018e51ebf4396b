import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, serverQueries, useStoreAnswer, type Arrival, type GiteaSetup } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { Checkbox } from "@/components/Checkbox";
import { CodeBlock } from "@/components/CodeBlock";
import { Dialog } from "@/components/Dialog";
import { FormDialog } from "@/components/FormDialog";
import { FromServer, RefreshButton } from "@/components/FromServer";
import { Paged } from "@/components/Paged";
import { Section } from "@/components/Section";
import { Table, type Column } from "@/components/Table";
import { TextField } from "@/components/TextField";
import { Truncate } from "@/components/Truncate";
import { When } from "@/components/When";
import { toast } from "@/lib/toast";

const TITLE = "Gitea's webhook";
const PURPOSE = "The server adds each release that you publish in a product's repository.";

function outcome({ problem, next_try }: Arrival) {
  if (!problem) return next_try ? <Badge>On its way</Badge> : <Badge tone="success">Added</Badge>;
  return (
    <div className="py-1">
      <Badge tone={next_try ? "warning" : "danger"}>{next_try ? "Trying again" : "Given up"}</Badge> {problem}
    </div>
  );
}

const COLUMNS: Column<Arrival>[] = [
  {
    header: "Release",
    width: "13rem",
    cell: ({ repo, tag }) => <Truncate>{`${repo.split("/").pop()} ${tag}`}</Truncate>,
  },
  { header: "Received", width: "7.5rem", cell: ({ received_at }) => <When time={received_at} /> },
  { header: "Result", cell: outcome },
];

export function WebhookDialog({ server, onClose }: { server: string; onClose: () => void }) {
  // The secret must not outlast the dialog.
  const query = useQuery({ ...serverQueries.gitea, gcTime: 0 });
  const [editing, setEditing] = useState(false);
  const setup = query.data;
  if (setup && (editing || !setup.url)) {
    return <SetupForm setup={setup} onSaved={() => setEditing(false)} onClose={onClose} />;
  }
  return (
    <Dialog title={TITLE} description={PURPOSE} size="lg" onClose={onClose}>
      <FromServer what="Its settings" query={query} lines={5}>
        {({ path, url, secret, arrivals }) => (
          <div className="flex flex-col gap-4">
            <Section
              title="Target URL"
              level={3}
              description={`On ${url}, add a Gitea webhook with this address and the secret, for release events.`}
              actions={
                <Button size="sm" onClick={() => setEditing(true)}>
                  Change…
                </Button>
              }
            >
              <CodeBlock label="target URL">{server.replace(/\/$/, "") + path}</CodeBlock>
            </Section>
            {secret && (
              <Section title="Secret" level={3}>
                <CodeBlock label="secret">{secret}</CodeBlock>
                <Callout tone="warning">Copy it now: it is shown only this once.</Callout>
              </Section>
            )}
            {!secret && (
              <Section title="Latest releases" level={3} actions={<RefreshButton query={query} size="sm" />}>
                <Paged rows={arrivals} size={5}>
                  {(page) => (
                    <Table
                      label="Releases from Gitea"
                      columns={COLUMNS}
                      rows={page}
                      rowKey={({ repo, tag }) => `${repo} ${tag}`}
                      empty="Gitea has not told of a release yet."
                    />
                  )}
                </Paged>
              </Section>
            )}
          </div>
        )}
      </FromServer>
    </Dialog>
  );
}

function SetupForm({ setup, onSaved, onClose }: { setup: GiteaSetup; onSaved: () => void; onClose: () => void }) {
  const store = useStoreAnswer(serverQueries.gitea);
  const form = useForm({ defaultValues: { url: setup.url ?? "", token: "", new_secret: false } });

  const save = async ({ token, ...values }: { url: string; token: string; new_secret: boolean }) => {
    await store(api.setGitea({ ...values, token: token.trim() || null }));
    onSaved();
  };
  async function turnOff() {
    await api.setGitea(null);
    toast.success("Turned Gitea's webhook off");
    onClose();
  }

  return (
    <FormDialog
      title={TITLE}
      description={PURPOSE}
      form={form}
      submitLabel={setup.url ? "Save" : "Turn on"}
      footerStart={
        setup.url && (
          <Button variant="ghost" onClick={() => void turnOff().catch(toast.error)}>
            Turn off
          </Button>
        )
      }
      onSubmit={save}
      onClose={onClose}
    >
      <TextField
        name="url"
        label="Gitea address"
        placeholder="https://git.example.com"
        hint="Where the server reaches it."
      />
      <TextField
        name="token"
        type="password"
        label="Access token"
        optional
        hint={
          setup.has_token
            ? "The server has one, and keeps it while the address stays the same."
            : "For private repositories, with read access. The server keeps it, and never shows it."
        }
      />
      {setup.url && (
        <Checkbox
          label="Make a new secret"
          hint="The old one stops working at once."
          {...form.register("new_secret")}
        />
      )}
    </FormDialog>
  );
}
