import { useState } from "react";
import type { ActivationView, Seat } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { Section } from "@/components/Section";
import { Table, type Column } from "@/components/Table";
import type { Tone } from "@/components/tones";
import { Truncate } from "@/components/Truncate";
import { formatDateTime, formatRelative } from "@/lib/dates";
import { formatCount } from "@/lib/words";
import { siteLabel } from "@/screens/customer/erased";
import { ActionButton } from "../ActionButton";
import { freeSeat } from "../changes/seats";
import type { OpenLicense } from "../useLicenseActions";

// An unlimited license can have hundreds, which would bury the sections below.
const SHOWN_AT_FIRST = 8;

const MARKS: Record<Seat, { label: string; tone: Tone } | null> = {
  held: null,
  over_limit: { label: "Over the limit", tone: "danger" },
  development: { label: "Development", tone: "info" },
  not_needed: { label: "Takes no seat", tone: "neutral" },
};

const siteOf = ({ domain, fingerprint }: ActivationView) => siteLabel(domain ?? fingerprint ?? "");

function site(activation: ActivationView) {
  const mark = MARKS[activation.seat];
  return (
    <span className="flex items-center gap-2">
      <Truncate className="font-medium">{siteOf(activation)}</Truncate>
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

export function Seats({ license: { activations, binding }, actions, start }: OpenLicense) {
  const [all, setAll] = useState(false);
  const noun = binding === "machine" ? "machine" : "site";
  const columns: Column<ActivationView>[] = [
    { header: binding === "machine" ? "Machine" : "Site", cell: site },
    { header: "Last seen", width: "7.25rem", cell: lastSeen },
  ];
  if (start) {
    columns.push({
      header: "Actions",
      hideHeader: true,
      width: "5.75rem",
      align: "right",
      cell: (activation) => (
        <Button
          size="sm"
          variant="ghost"
          aria-label={`Free seat of ${siteOf(activation)}`}
          onClick={() => start(freeSeat(activation))}
        >
          Free seat
        </Button>
      ),
    });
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
