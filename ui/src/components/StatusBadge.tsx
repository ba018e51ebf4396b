import type { Status } from "@/api";
import { Badge } from "./Badge";
import type { Tone } from "./tones";

export const STATUSES: Record<Status, { label: string; tone: Tone }> = {
  active: { label: "Active", tone: "success" },
  grace: { label: "In grace", tone: "warning" },
  expired: { label: "Expired", tone: "neutral" },
  suspended: { label: "Suspended", tone: "warning" },
  cancelled: { label: "Cancelled", tone: "neutral" },
  revoked: { label: "Revoked", tone: "danger" },
};

export function StatusBadge({ status }: { status: Status }) {
  return (
    <Badge dot tone={STATUSES[status].tone}>
      {STATUSES[status].label}
    </Badge>
  );
}
