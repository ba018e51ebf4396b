import { useQuery } from "@tanstack/react-query";
import { useRef, useState } from "react";
import { api, queries, useUpgrading, type Startup, type WorkspaceUpgrading } from "@/api";

/** Opens the workspace. `upgrade` is set while an older release's is being brought up to date. */
export function useStartup() {
  const [progress, setProgress] = useState<WorkspaceUpgrading | null>(null);
  const reports = useRef(0);
  useUpgrading((heard) => {
    reports.current++;
    setProgress(heard);
  });

  // The host stops waiting after a while, but the upgrade goes on. As long as it moves, that is no failure.
  async function open(): Promise<Startup> {
    const before = reports.current;
    const startup = await api.startup();
    if (startup.type === "broken" && startup.error.code === "timeout" && reports.current > before) return open();
    setProgress(null);
    return startup;
  }

  const { data: startup, error, isFetching, refetch } = useQuery({ ...queries.startup, queryFn: open });
  return { startup, error, refetch, upgrade: isFetching && startup?.type !== "ready" ? progress : null };
}
