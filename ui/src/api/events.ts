import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useEffectEvent } from "react";
import { events, type MenuAction, type Picked, type WorkspaceUpgrading } from "./bindings";

/**
 * Keeps every screen current: after an edit here, a sync, or a change from the command line, what is shown is
 * fetched again. A query with `meta: { manual: true }` is left alone.
 */
export function useWorkspaceEvents(): void {
  const client = useQueryClient();
  useHostEvent(events.workspaceChanged, ({ records }) => {
    void client.invalidateQueries({
      predicate: (query) => query.meta?.manual !== true && (records || query.queryKey[0] === "sync-status"),
    });
  });
}

interface HostEvent<Payload> {
  listen: (heard: (event: { payload: Payload }) => void) => Promise<() => void>;
}

function useHostEvent<Payload>(event: HostEvent<Payload>, onHeard: (payload: Payload) => void): void {
  const heard = useEffectEvent(onHeard);
  useEffect(() => {
    const listening = event.listen(({ payload }) => heard(payload));
    return () => void listening.then((stop) => stop());
  }, [event]);
}

export function useMenu(onChosen: (action: MenuAction) => void): void {
  useHostEvent(events.menuChosen, onChosen);
}

export function useUpgrading(onProgress: (progress: WorkspaceUpgrading) => void): void {
  useHostEvent(events.workspaceUpgrading, onProgress);
}

export function useFileDrop(onDropped: (file: Picked) => void): void {
  useHostEvent(events.fileDropped, onDropped);
}
