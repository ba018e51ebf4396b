import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { serverQueries, type Health } from "@/api";
import { Callout } from "@/components/Callout";
import { DescriptionList } from "@/components/DescriptionList";
import { FromServer, RefreshButton } from "@/components/FromServer";
import { Section } from "@/components/Section";
import { formatDateTime, formatRelative } from "@/lib/dates";
import { formatSize } from "@/lib/words";
import { ManualLink } from "../../manual/ManualLink";

export function HealthTab() {
  const query = useQuery(serverQueries.health);
  return (
    <Section
      title="The server’s health"
      description="Whether it can save changes, and would survive the loss of its disk."
      actions={<RefreshButton query={query} />}
    >
      <FromServer what="Its figures" query={query} lines={5}>
        {(health) => <Report {...health} />}
      </FromServer>
    </Section>
  );
}

function Report(health: Health) {
  const { warnings, last_backup_at: last, backup_schedule: schedule, disk_free: free } = health;
  const setUp = (
    <>
      None. <ManualLink page="backups">Schedule backups</ManualLink>
    </>
  );
  const queue = (
    <Link to="/settings" search={{ tab: "deliveries" }} className="link">
      {health.deliveries_waiting} waiting, {health.deliveries_failed} failed
    </Link>
  );
  return (
    <div className="flex flex-col gap-3">
      {warnings.length === 0 && <Callout tone="success">Nothing needs attention.</Callout>}
      {warnings.map((warning) => (
        <Callout key={warning} tone="warning">
          {warning}
        </Callout>
      ))}
      <DescriptionList
        className="rounded-lg border p-3"
        items={[
          { label: "Last backup", value: last ? `${formatDateTime(last)}, ${formatRelative(last)}` : "Never" },
          { label: "Schedule", value: schedule ?? setUp },
          free !== null && { label: "Disk", value: `${formatSize(free)} free` },
          { label: "Deliveries", value: queue },
        ]}
      />
    </div>
  );
}
