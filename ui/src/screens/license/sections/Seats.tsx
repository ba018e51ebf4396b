import { useState } from "react";
import type { ActivationView, Seat } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { actionColumn, RowButton } from "@/components/RowButton";
import { Section } from "@/components/Section";
import { Table, type Column } from "@/components/Table";
import type { Tone } from "@/components/tones";
import { Truncate } from "@/components/Truncate";
import { formatDateTime, formatRelative } from "@/lib/dates";
import { formatCount } from "@/lib/words";
import { ActionButton } from "../ActionButton";
import { freeSeat, moveSeat } from "../changes/seats";
import { siteName } from "../sites";
import type { OpenLicense } from "../useLicenseActions";

// An unlimited license can have hundreds, which would bury the sections below.
const SHOWN_AT_FIRST = 8;

const MARKS: Record<Seat, { label: string; tone: Tone } | null> = {
  held: null,
  over_limit: { label: "Over the limit", tone: "danger" },
  development: { label: "Development", tone: "info" },
  not_needed: { label: "Takes no seat", tone: "neutral" },
};

function site(activation: ActivationView) {
  const mark = MARKS[activation.seat];
  return (
    <span className="flex flex-wrap items-center gap-x-2">
      <Truncate className="font-medium">{siteName(activation)}</Truncate>
      {mark && <Badge tone={mark.tone}>{mark.label}</Badge>}
    </span>
  );
}

function lastSeen({ last_seen_at: seen, activated_at }: ActivationView) {
  const title = `Activated ${formatDateTime(activated_at)}${seen ? `\nLast seen ${formatDateTime(seen)}` : ""}`;
  return (
    <span title={title} className="text-muted">
      {seen ? formatRelative(seen) : "Not yet"}
    </span>
  );
}

export function Seats({ license, actions, start, denied }: OpenLicense) {
  const { activations, binding } = license;
  const [all, setAll] = useState(false);
  const noun = binding === "machine" ? "machine" : "site";
  const columns: Column<ActivationView>[] = [
    { header: binding === "machine" ? "Machine" : "Site", cell: site },
    { header: "Last seen", width: "7.25rem", cell: lastSeen },
  ];
  if (start) {
    const buttons = (activation: ActivationView) => (
      <div className="-mr-2 flex justify-end">
        {actions.move && (
          <RowButton
            of={`the seat of ${siteName(activation)}`}
            denied={denied}
            onClick={() => start(moveSeat(license, activation))}
          >
            Move
          </RowButton>
        )}
        <RowButton of={`of ${siteName(activation)}`} denied={denied} onClick={() => start(freeSeat(activation))}>
          Free seat
        </RowButton>
      </div>
    );
    columns.push(actionColumn("8rem", buttons));
  }
  const rows = all ? activations : activations.slice(0, SHOWN_AT_FIRST);
  return (
    <Section
      title="Seats"
      level={3}
      actions={
        <ActionButton size="sm" action={actions.activate}>
          Activate {noun}
        </ActionButton>
      }
    >
      <Table
        label="Seats"
        columns={columns}
        rows={rows}
        rowKey={({ domain, fingerprint }) => `${domain ?? ""}/${fingerprint ?? ""}`}
        empty={`No ${noun} is activated.`}
      />
      {activations.length > SHOWN_AT_FIRST && (
        <Button size="sm" variant="ghost" className="self-start" aria-expanded={all} onClick={() => setAll(!all)}>
          {all ? "Show fewer" : `Show all ${formatCount(activations.length)}`}
        </Button>
      )}
    </Section>
  );
}
