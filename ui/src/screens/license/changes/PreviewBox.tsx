import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Skeleton } from "@/components/Skeleton";
import { toAppError } from "@/lib/errors";

interface PreviewBoxProps {
  /** Why there is nothing to show yet. */
  waiting?: string | false;
  error?: unknown;
  children?: ReactNode;
}

export function PreviewBox({ waiting, error, children }: PreviewBoxProps) {
  const refusal = error != null && (
    <p className="flex gap-2 text-warning">
      <TriangleAlert aria-hidden className="mt-0.5" />
      {toAppError(error).message}
    </p>
  );
  return (
    <section
      aria-label="Preview"
      aria-live="polite"
      className="flex flex-col gap-1.5 rounded-lg border bg-canvas px-3 py-2.5 wrap-anywhere"
    >
      <h3 className="text-xs font-medium text-muted">What changes</h3>
      {waiting ? <p className="text-muted">{waiting}</p> : refusal || children || <Skeleton className="my-0.75" />}
    </section>
  );
}
