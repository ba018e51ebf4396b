import { useWorkspaceEvents } from "@/api";
import { ErrorState } from "@/components/ErrorState";
import { BrokenScreen } from "@/screens/broken/BrokenScreen";
import { FirstRunScreen } from "@/screens/first-run/FirstRunScreen";
import { Shell } from "./Shell";
import { UpgradingScreen } from "./UpgradingScreen";
import { useStartup } from "./useStartup";
import { WorkspaceContext } from "./workspace";

/** Screens are shown only once a workspace is open, so none of them has to ask whether there is one. */
export function Gate() {
  useWorkspaceEvents();
  const { startup, upgrade, error, refetch } = useStartup();
  if (upgrade) return <UpgradingScreen {...upgrade} />;

  switch (startup?.type) {
    case "first_run":
      return <FirstRunScreen home={startup.home} />;
    case "broken":
      return <BrokenScreen home={startup.home} error={startup.error} logFolder={startup.log_folder} />;
    case "ready":
      return (
        <WorkspaceContext value={startup.info}>
          <Shell />
        </WorkspaceContext>
      );
    case undefined:
      return (
        <main className="flex h-full bg-canvas">
          {error ? (
            <ErrorState title="Keydesk could not start" error={error} onRetry={refetch} />
          ) : (
            <p role="status" className="m-auto text-muted">
              Opening the workspace…
            </p>
          )}
        </main>
      );
  }
}
