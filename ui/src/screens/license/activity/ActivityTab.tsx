import { useQuery } from "@tanstack/react-query";
import { CloudUpload, Laptop } from "lucide-react";
import { serverQueries, useServer, type LicenseId } from "@/api";
import { Button } from "@/components/Button";
import { EmptyState } from "@/components/EmptyState";
import { FromServer, RefreshButton } from "@/components/FromServer";
import { Section } from "@/components/Section";
import { toAppError } from "@/lib/errors";
import { Attempts } from "./Attempts";
import { Usage } from "./Usage";

/** The only part of a license's page that asks the server, and only while its tab is chosen. */
export function ActivityTab({ license }: { license: LicenseId }) {
  const server = useServer();
  const activity = useQuery({ ...serverQueries.activity(license), enabled: Boolean(server) });

  if (server === null) {
    return (
      <EmptyState icon={Laptop} title="Activity needs a server">
        Customers' sites check their keys at a server, which logs each attempt. This desk works alone.
      </EmptyState>
    );
  }
  if (activity.error && toAppError(activity.error).code === "not_found") {
    const retry = <Button onClick={() => void activity.refetch()}>Check again</Button>;
    return (
      <EmptyState icon={CloudUpload} title="The server does not have this license yet" action={retry}>
        It goes up with the next sync.
      </EmptyState>
    );
  }
  return (
    <FromServer what="Usage and attempts" query={activity}>
      {({ usage, attempts }) => (
        <div className="flex flex-col gap-5">
          <Usage meters={usage} />
          <Section title="Recent attempts" level={3} actions={<RefreshButton size="sm" query={activity} />}>
            <Attempts attempts={attempts} />
          </Section>
        </div>
      )}
    </FromServer>
  );
}
