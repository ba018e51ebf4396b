import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useEffectEvent } from "react";
import { events, type MenuAction } from "./bindings";

/**
 * Keeps every screen current: after an edit here, a sync, or a change from the command line, what is shown is
 * fetched again. A query with `meta: { manual: true }` is left alone.
 */
export function useWorkspaceEvents(): void {
  const client = useQueryClient();
  useEffect(() => {
    const listening = events.workspaceChanged.listen(({ payload }) => {
      void client.invalidateQueries({
        predicate: (query) => query.meta?.manual !== true && (payload.records || query.queryKey[0] === "sync-status"),
      });
    });
    return () => void listening.then((stop) => stop());
  }, [client]);
}

export function useMenu(onChosen: (action: MenuAction) => void): void {
  const chosen = useEffectEvent(onChosen);
  useEffect(() => {
    const listening = events.menuChosen.listen(({ payload }) => chosen(payload));
    return () => void listening.then((stop) => stop());
  }, []);
}
