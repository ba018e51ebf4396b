import {
  CloudCheck,
  CloudOff,
  CloudUpload,
  Laptop,
  CirclePause,
  RefreshCw,
  ShieldX,
  TriangleAlert,
  type LucideIcon,
} from "lucide-react";
import type { SyncStatus } from "@/api";
import { formatRelative } from "@/lib/dates";
import { formatCount } from "@/lib/words";

export interface SyncState {
  label: string;
  detail: string;
  icon: LucideIcon;
  color: string;
}

/** The most pressing thing first. A routine poll shows as "Syncing" only before the first, so the label holds still. */
export function syncState({
  server,
  running,
  pending,
  review,
  last_synced_at,
  problem,
  paused,
  revocation,
}: SyncStatus): SyncState {
  const toReview = review > 0 ? `${formatCount(review)} to review` : null;
  const waiting = pending > 0 ? `${formatCount(pending)} pending` : null;
  const last = last_synced_at ? `Last synced ${formatRelative(last_synced_at)}` : "Not synced yet";
  const queue = [waiting, toReview].filter(Boolean).join(", ") || last;

  if (server === null) return { label: "Working alone", detail: "No server", icon: Laptop, color: "text-muted" };
  if (revocation) return { label: "Token revoked", detail: queue, icon: ShieldX, color: "text-danger" };
  if (paused) return { label: "Sync paused", detail: queue, icon: CirclePause, color: "text-danger" };
  if (problem) return { label: "Offline", detail: queue, icon: CloudOff, color: "text-warning" };
  if (toReview) return { label: toReview, detail: waiting ?? last, icon: TriangleAlert, color: "text-warning" };
  if (running && (waiting || !last_synced_at)) {
    return { label: "Syncing", detail: queue, icon: RefreshCw, color: "text-info motion-safe:animate-spin" };
  }
  if (waiting) return { label: waiting, detail: last, icon: CloudUpload, color: "text-info" };
  if (!last_synced_at) return { label: "Connected", detail: last, icon: RefreshCw, color: "text-muted" };
  return { label: "Synced", detail: formatRelative(last_synced_at), icon: CloudCheck, color: "text-success" };
}
