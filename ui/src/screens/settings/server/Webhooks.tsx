import { useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, serverQueries, type NewWebhook, type Webhook } from "@/api";
import { AskDialog } from "@/components/AskDialog";
import { Button } from "@/components/Button";
import { FormDialog } from "@/components/FormDialog";
import { actionColumn, RowButton } from "@/components/RowButton";
import type { Column } from "@/components/Table";
import { TextField } from "@/components/TextField";
import { Truncate } from "@/components/Truncate";
import { formatDate } from "@/lib/dates";
import { toast } from "@/lib/toast";
import { ServerList } from "./ServerList";
import { ShownOnce } from "./ShownOnce";

export function Webhooks() {
  const webhooks = useQuery(serverQueries.webhooks);
  const [open, setOpen] = useState<"add" | Webhook | null>(null);
  const [rolling, setRolling] = useState<Webhook>();
  const close = () => setOpen(null);

  async function remove({ id }: Webhook) {
    await api.removeWebhook(id);
    await webhooks.refetch();
    toast.success("Removed the webhook");
  }
  const columns: Column<Webhook>[] = [
    { header: "URL", cell: ({ url }) => <Truncate className="font-mono text-xs">{url}</Truncate> },
    { header: "Added", width: "7.5rem", cell: ({ created_at }) => formatDate(created_at) },
    actionColumn("11.5rem", (webhook) => (
      <span className="flex justify-end">
        <RowButton of={webhook.url} onClick={() => setRolling(webhook)}>
          New secret
        </RowButton>
        <RowButton of={webhook.url} onClick={() => setOpen(webhook)}>
          Remove
        </RowButton>
      </span>
    )),
  ];

  return (
    <>
      <ServerList
        title="Webhooks"
        description="The server calls each one for every change, and tries again where a call fails."
        query={webhooks}
        columns={columns}
        empty="No webhooks. Add one to tell your shop or CRM about changes as they happen."
        action={
          <Button variant="primary" icon={Plus} onClick={() => setOpen("add")}>
            Add webhook…
          </Button>
        }
      />
      {rolling && <RollDialog webhook={rolling} onClose={() => setRolling(undefined)} />}
      {open === "add" && <AddWebhookDialog onAdded={webhooks.refetch} onClose={close} />}
      {open && open !== "add" && (
        <AskDialog
          title="Remove this webhook?"
          description={open.url}
          confirmLabel="Remove webhook"
          onConfirm={() => remove(open)}
          onClose={close}
        >
          Calls that still wait for it are dropped. Adding it again gives it a new secret.
        </AskDialog>
      )}
    </>
  );
}

function AddWebhookDialog({ onAdded, onClose }: { onAdded: () => unknown; onClose: () => void }) {
  const form = useForm({ defaultValues: { url: "" } });
  const [added, setAdded] = useState<NewWebhook>();

  async function add({ url }: { url: string }) {
    setAdded(await api.addWebhook(url));
    onAdded();
  }

  if (added) {
    const description = "With this secret, any Standard Webhooks library verifies that a call came from your server.";
    return <ShownOnce title="Webhook added" name="secret" text={added.secret} {...{ description, onClose }} />;
  }
  return (
    <FormDialog title="Add a webhook" form={form} submitLabel="Add webhook" onSubmit={add} onClose={onClose}>
      <TextField
        name="url"
        label="URL"
        placeholder="https://shop.example.com/hooks/keydesk"
        hint="https, or http on the server's own computer."
      />
    </FormDialog>
  );
}

function RollDialog({ webhook, onClose }: { webhook: Webhook; onClose: () => void }) {
  const form = useForm();
  const [secret, setSecret] = useState<string>();
  const overlap =
    "For one day, calls are signed with the former secret too. Give the receiver the new one within that time.";
  if (secret)
    return <ShownOnce title="New secret" name="secret" text={secret} description={overlap} onClose={onClose} />;
  return (
    <FormDialog
      title="Give this webhook a new secret?"
      description={webhook.url}
      form={form}
      submitLabel="Make a new secret"
      onSubmit={async () => setSecret((await api.rollWebhookSecret(webhook.id)).secret)}
      onClose={onClose}
    >
      <p>{overlap}</p>
    </FormDialog>
  );
}
