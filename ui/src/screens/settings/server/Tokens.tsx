import { useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { useState } from "react";
import { api, serverQueries, type ApiToken } from "@/api";
import { AskDialog } from "@/components/AskDialog";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { actionColumn, RowButton } from "@/components/RowButton";
import type { Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { formatDate } from "@/lib/dates";
import { toast } from "@/lib/toast";
import { ROLES } from "../roles";
import { CreateTokenDialog } from "./CreateTokenDialog";
import { ServerList } from "./ServerList";

const COLUMNS: Column<ApiToken>[] = [
  { header: "Name", cell: ({ name }) => <Truncate className="font-medium">{name}</Truncate> },
  { header: "Role", width: "6rem", cell: ({ role }) => ROLES[role].label },
  { header: "Created", width: "7.5rem", cell: ({ created_at }) => formatDate(created_at) },
  {
    header: "State",
    width: "11rem",
    cell: ({ revoked_at }) => (
      <Badge dot tone={revoked_at ? "neutral" : "success"}>
        {revoked_at ? `Revoked ${formatDate(revoked_at)}` : "Active"}
      </Badge>
    ),
  },
];

export function Tokens() {
  const tokens = useQuery({ ...serverQueries.tokens, select: (oldestFirst) => oldestFirst.toReversed() });
  const [open, setOpen] = useState<"create" | ApiToken | null>(null);
  const close = () => setOpen(null);

  async function revoke({ id, name }: ApiToken) {
    await api.revokeApiToken(id);
    await tokens.refetch();
    toast.success(`Revoked the token of ${name}`);
  }
  const action = (token: ApiToken) =>
    !token.revoked_at && (
      <RowButton of={token.name} onClick={() => setOpen(token)}>
        Revoke
      </RowButton>
    );

  return (
    <>
      <ServerList
        title="API tokens"
        description="One for each colleague's desk, and one for your shop."
        query={tokens}
        columns={[...COLUMNS, actionColumn("5.5rem", action)]}
        action={
          <Button variant="primary" icon={Plus} onClick={() => setOpen("create")}>
            Create token…
          </Button>
        }
      />
      {open === "create" && <CreateTokenDialog onCreated={tokens.refetch} onClose={close} />}
      {open && open !== "create" && (
        <AskDialog
          title="Revoke this token?"
          description={`${open.name} · ${ROLES[open.role].label}`}
          confirmLabel="Revoke token"
          onConfirm={() => revoke(open)}
          onClose={close}
        >
          The server refuses it at once, and this cannot be undone. A desk that uses it stops syncing, but keeps the
          licenses that it already has.
        </AskDialog>
      )}
    </>
  );
}
