import { Link, type ErrorComponentProps } from "@tanstack/react-router";
import { Compass } from "lucide-react";
import { EmptyState } from "@/components/EmptyState";
import { ErrorState } from "@/components/ErrorState";

export function Crashed({ error, reset }: ErrorComponentProps) {
  return (
    <div className="flex h-full flex-1">
      <ErrorState title="This screen stopped working. Your saved changes are safe." error={error} onRetry={reset} />
    </div>
  );
}

export function NotFound() {
  return (
    <EmptyState icon={Compass} title="There is no such screen">
      <Link to="/" className="link">
        Go to the overview
      </Link>
    </EmptyState>
  );
}
