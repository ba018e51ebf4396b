import { Laptop } from "lucide-react";
import { useState } from "react";
import { useServer } from "@/api";
import { Button } from "@/components/Button";
import { EmptyState } from "@/components/EmptyState";
import { PageHeader } from "@/components/PageHeader";
import { ConnectDialog } from "@/screens/settings/ConnectDialog";
import { ServerReleases } from "./ServerReleases";

export function ReleasesScreen() {
  const server = useServer();
  const [connecting, setConnecting] = useState(false);
  const connect = (
    <Button variant="primary" onClick={() => setConnecting(true)}>
      Connect to a server…
    </Button>
  );
  return (
    <>
      {server ? <ServerReleases server={server} /> : <PageHeader title="Releases" />}
      {server === null && (
        <EmptyState icon={Laptop} tone="accent" title="Releases need a server" action={connect}>
          A server holds your packages, and offers each update only to sites whose license includes it. This desk works
          alone.
        </EmptyState>
      )}
      {connecting && <ConnectDialog server={null} onClose={() => setConnecting(false)} />}
    </>
  );
}
