import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { queries } from "@/api";
import { Truncate } from "@/components/Truncate";
import { syncState } from "./syncState";

export function SyncIndicator() {
  const { data: status } = useQuery(queries.syncStatus);
  const state = status && syncState(status);
  return (
    <section aria-label="Connection" className="h-14 shrink-0 border-t p-1.5">
      {state && (
        <Link
          to="/sync"
          title={status.problem?.message}
          className="flex h-full items-center gap-2 rounded-md px-2.5 hover:bg-hover"
        >
          <state.icon aria-hidden className={state.color} />
          <span className="min-w-0">
            <span aria-live="polite" className="block truncate leading-4 font-medium">
              {state.label}
            </span>
            <Truncate className="text-xs text-muted">{state.detail}</Truncate>
          </span>
        </Link>
      )}
    </section>
  );
}
