import type { Status } from "@/api";

/** Badges share tones between statuses; side by side in a bar, each needs its own. */
export const STATUS_COLORS: Record<Status, string> = {
  active: "#35a56d",
  grace: "#e5b23c",
  expired: "#a7a9b7",
  suspended: "#e2793a",
  cancelled: "#646778",
  revoked: "#d6454d",
};
