import { CloudUpload } from "lucide-react";

/** Marks what this desk has changed and the server has not confirmed yet. */
export function PendingMark() {
  return (
    <span role="img" aria-label="Pending" title="Pending: not on the server yet" className="shrink-0 text-info">
      <CloudUpload aria-hidden className="size-3.5" />
    </span>
  );
}
