import type { UseQueryResult } from "@tanstack/react-query";
import { CircleArrowUp, CloudOff, RotateCw } from "lucide-react";
import type { ComponentProps } from "react";
import { toAppError } from "@/lib/errors";
import { Button, type ButtonProps } from "./Button";
import { EmptyState } from "./EmptyState";
import { IconButton } from "./IconButton";
import { Loaded } from "./Loaded";

/** `Loaded`, for what only the server has: its being away, or older, is an everyday state, not a fault. */
export function FromServer<Data>({ what, ...loaded }: ComponentProps<typeof Loaded<Data>> & { what: string }) {
  const { error, isFetching, refetch } = loaded.query;
  const { code, message } = toAppError(error);
  if (code === "unsupported_protocol") {
    return (
      <EmptyState icon={CircleArrowUp} tone="info" title="The server needs an update">
        {message}
      </EmptyState>
    );
  }
  if (code !== "unreachable") return <Loaded {...loaded} />;
  const retry = (
    <Button icon={RotateCw} busy={isFetching} onClick={() => void refetch()}>
      Try again
    </Button>
  );
  return (
    <EmptyState icon={CloudOff} tone="warning" title="The server cannot be reached" action={retry}>
      {what} are kept there, and show again once it answers.
    </EmptyState>
  );
}

export function RefreshButton({ query, size }: { query: UseQueryResult } & Pick<ButtonProps, "size">) {
  return (
    <IconButton
      icon={RotateCw}
      size={size}
      label="Refresh"
      busy={query.isFetching}
      onClick={() => void query.refetch()}
    />
  );
}
