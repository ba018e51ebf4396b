import type { Delivery, DeliveryState, NoticeKind } from "@/api";
import { Badge } from "@/components/Badge";
import type { Column } from "@/components/Table";
import type { Tone } from "@/components/tones";
import { Truncate } from "@/components/Truncate";
import { When } from "@/components/When";
import { formatRelative } from "@/lib/dates";
import { plural } from "@/lib/words";
import { NOTICES } from "./noticeWords";

export const STATES: Record<DeliveryState, { label: string; tone: Tone }> = {
  pending: { label: "Waiting", tone: "warning" },
  sent: { label: "Sent", tone: "success" },
  failed: { label: "Failed", tone: "danger" },
  dropped: { label: "Dropped", tone: "neutral" },
};

export function about({ channel, about }: Delivery): string {
  return channel === "mail" && Object.hasOwn(NOTICES, about) ? NOTICES[about as NoticeKind].name : about;
}

function what(delivery: Delivery) {
  const { channel, to, state, last_error } = delivery;
  return (
    <>
      <Truncate className="font-medium">{about(delivery)}</Truncate>
      <Truncate className="text-xs text-muted">{`${channel === "mail" ? "Mail" : "Webhook"} to ${to}`}</Truncate>
      {state !== "sent" && last_error && <p className="text-xs text-danger">{last_error}</p>}
    </>
  );
}

function tries({ state, attempts, due_at }: Delivery) {
  const next =
    state === "pending" && attempts > 0 ? `, next ${formatRelative(due_at).replace("just now", "soon")}` : "";
  return <span className="text-muted">{plural(attempts, "try", "tries") + next}</span>;
}

export const COLUMNS: Column<Delivery>[] = [
  { header: "Delivery", cell: what },
  { header: "Queued", width: "7.75rem", cell: ({ created_at }) => <When time={created_at} /> },
  {
    header: "State",
    width: "6.5rem",
    cell: ({ state }) => (
      <Badge dot tone={STATES[state].tone}>
        {STATES[state].label}
      </Badge>
    ),
  },
  { header: "Tries", width: "8rem", cell: tries },
];
