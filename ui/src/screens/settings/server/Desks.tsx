import type { UseQueryResult } from "@tanstack/react-query";
import type { DeskInfo, DeskState } from "@/api";
import { Badge } from "@/components/Badge";
import type { Column } from "@/components/Table";
import type { Tone } from "@/components/tones";
import { Truncate } from "@/components/Truncate";
import { When } from "@/components/When";
import { ROLES } from "../roles";
import { ServerList } from "./ServerList";

const STATES: Record<DeskState, { label: string; tone: Tone; note?: string }> = {
  current: { label: "Current", tone: "success" },
  older: { label: "Older", tone: "info", note: "Syncs, but lacks newer features" },
  paused: { label: "Paused", tone: "danger", note: "Receives nothing until updated" },
  revoked: { label: "Revoked", tone: "warning", note: "Still holds its copy" },
  asked_to_remove_copy: { label: "Asked to remove copy", tone: "warning", note: "Has not done so yet" },
  removed_copy: { label: "Copy removed", tone: "neutral" },
};

function state(desk: DeskInfo) {
  const { label, tone, note } = STATES[desk.state];
  return (
    <div className="py-0.5">
      <Badge dot tone={tone}>
        {label}
      </Badge>
      {note && <p className="mt-0.5 text-xs text-muted">{note}</p>}
    </div>
  );
}

const COLUMNS: Column<DeskInfo>[] = [
  { header: "Token", cell: ({ name }) => <Truncate className="font-medium">{name}</Truncate> },
  { header: "Role", width: "6rem", cell: ({ role }) => ROLES[role].label },
  { header: "Version", width: "6rem", cell: ({ version }) => <Truncate>{version}</Truncate> },
  { header: "Last sync", width: "8rem", cell: ({ last_sync_at }) => <When time={last_sync_at} /> },
  { header: "State", width: "13rem", cell: state },
];

export function Desks({ query }: { query: UseQueryResult<DeskInfo[]> }) {
  return (
    <ServerList
      title="Desks"
      description="Each computer that syncs with the server, and so has a copy of the records."
      query={query}
      columns={COLUMNS}
      empty="No desk has synced yet."
    />
  );
}
