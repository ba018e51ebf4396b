import { CircleAlert, RotateCw } from "lucide-react";
import { toAppError } from "@/lib/errors";
import { Button } from "./Button";
import { EmptyState } from "./EmptyState";

interface ErrorStateProps {
  error: unknown;
  title?: string;
  onRetry?: () => unknown;
}

export function ErrorState({ error, title = "This could not be loaded", onRetry }: ErrorStateProps) {
  const retry = onRetry && (
    <Button icon={RotateCw} onClick={() => void onRetry()}>
      Try again
    </Button>
  );
  return (
    <div role="alert" className="m-auto">
      <EmptyState icon={CircleAlert} tone="danger" title={title} action={retry}>
        {toAppError(error).message}
      </EmptyState>
    </div>
  );
}
