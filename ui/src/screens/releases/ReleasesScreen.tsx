import { Laptop } from "lucide-react";
import { useServer } from "@/api";
import { EmptyState } from "@/components/EmptyState";
import { PageHeader } from "@/components/PageHeader";
import { ConnectButton } from "@/screens/settings/ConnectButton";
import { ServerReleases } from "./ServerReleases";

export function ReleasesScreen() {
  const server = useServer();
  return (
    <>
      {server ? <ServerReleases /> : <PageHeader title="Releases" />}
      {server === null && (
        <EmptyState icon={Laptop} tone="accent" title="Releases need a server" action={<ConnectButton />}>
          A server holds your packages, and offers each update only to sites whose license includes it. This desk works
          alone.
        </EmptyState>
      )}
    </>
  );
}
