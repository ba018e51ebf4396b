import { useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { useState } from "react";
import { api, serverQueries, type ApiToken } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { actionColumn, RowButton } from "@/components/RowButton";
import type { Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { When } from "@/components/When";
import { formatDate } from "@/lib/dates";
import { toAppError } from "@/lib/errors";
import { toast } from "@/lib/toast";
import { ROLES } from "../roles";
import { CreateTokenDialog } from "./CreateTokenDialog";
import { Desks } from "./Desks";
import { RevokeTokenDialog } from "./RevokeTokenDialog";
import { ServerList } from "./ServerList";

function state({ revoked_at, expires_at, created_at }: ApiToken) {
  const hasExpired = expires_at && new Date(expires_at) < new Date();
  const until = expires_at ? `${hasExpired ? "Expired" : "Until"} ${formatDate(expires_at)}` : "Active";
  return (
    <span title={`Created ${formatDate(created_at)}`}>
      <Badge dot tone={revoked_at || hasExpired ? "neutral" : "success"}>
        {revoked_at ? `Revoked ${formatDate(revoked_at)}` : until}
      </Badge>
    </span>
  );
}

const COLUMNS: Column<ApiToken>[] = [
  { header: "Name", cell: ({ name }) => <Truncate className="font-medium">{name}</Truncate> },
  { header: "Role", width: "6rem", cell: ({ role }) => ROLES[role].label },
  {
    header: "Last used",
    width: "7.5rem",
    cell: ({ last_used_at: at }) => (at ? <When time={at} /> : <span className="text-muted">Never</span>),
  },
  { header: "State", width: "11rem", cell: state },
];

export function Tokens() {
  const tokens = useQuery({ ...serverQueries.tokens, select: (oldestFirst) => oldestFirst.toReversed() });
  const desks = useQuery(serverQueries.desks);
  const [open, setOpen] = useState<"create" | ApiToken | null>(null);
  const close = () => setOpen(null);

  async function revoke({ id, name, revoked_at }: ApiToken, removeCopy: boolean) {
    await api.revokeApiToken(id, removeCopy);
    await Promise.all([tokens.refetch(), desks.refetch()]);
    toast.success(revoked_at ? `Asked the desks of ${name} to remove their copy` : `Revoked the token of ${name}`);
  }
  const keepsCopy = ({ id }: ApiToken) => desks.data?.some((desk) => desk.token_id === id && desk.state === "revoked");
  const action = (token: ApiToken) =>
    (!token.revoked_at || keepsCopy(token)) && (
      <RowButton of={token.name} onClick={() => setOpen(token)}>
        {token.revoked_at ? "Remove copies" : "Revoke"}
      </RowButton>
    );

  return (
    <>
      <ServerList
        title="API tokens"
        description="One for each colleague's desk, and one for your shop."
        query={tokens}
        columns={[...COLUMNS, actionColumn("8.5rem", action)]}
        action={
          <Button variant="primary" icon={Plus} onClick={() => setOpen("create")}>
            Create token…
          </Button>
        }
      />
      {!tokens.isError && <Desks query={desks} />}
      {open === "create" && <CreateTokenDialog onCreated={tokens.refetch} onClose={close} />}
      {open && open !== "create" && (
        <RevokeTokenDialog
          token={open}
          serverTooOld={toAppError(desks.error).code === "unsupported_protocol"}
          onRevoke={(removeCopy) => revoke(open, removeCopy)}
          onClose={close}
        />
      )}
    </>
  );
}
