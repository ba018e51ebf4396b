import type { Release } from "@/api";
import { Badge } from "@/components/Badge";
import { CopyButton } from "@/components/CopyButton";
import { Paged } from "@/components/Paged";
import { actionColumn, RowButton } from "@/components/RowButton";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { cn } from "@/lib/cn";
import { formatDate, formatDateTime } from "@/lib/dates";
import { formatSize } from "@/lib/words";

const STABILITIES: Record<string, string> = { stable: "Stable", rc: "RC", beta: "Beta", alpha: "Alpha", dev: "Dev" };

function version({ version, stability, withdrawn }: Release) {
  return (
    <span className="flex flex-wrap items-center gap-x-2">
      <Truncate className={cn("font-medium", withdrawn && "text-muted line-through")}>{version}</Truncate>
      <Badge tone={withdrawn ? "neutral" : stability === "stable" ? "success" : "warning"}>
        {withdrawn ? "Withdrawn" : (STABILITIES[stability] ?? stability)}
      </Badge>
    </span>
  );
}

const COLUMNS: Column<Release>[] = [
  { header: "Version", cell: version },
  {
    header: "Released",
    width: "6.75rem",
    cell: ({ released_at: at }) => (
      <span title={formatDateTime(at)} className="whitespace-nowrap">
        {formatDate(at)}
      </span>
    ),
  },
  { header: "Size", width: "5.5rem", align: "right", cell: ({ size }) => formatSize(size) },
  {
    header: "SHA-256",
    width: "7rem",
    cell: ({ sha256, version }) => (
      <span className="flex items-center gap-1">
        <code title={sha256} className="text-xs text-muted">
          {sha256.slice(0, 8)}
        </code>
        <CopyButton text={sha256} label={`Copy the hash of ${version}`} />
      </span>
    ),
  },
];

interface ReleaseTableProps {
  releases: Release[];
  /** Null for a role that may not. */
  onWithdraw: ((release: Release) => void) | null;
}

export function ReleaseTable({ releases, onWithdraw }: ReleaseTableProps) {
  const withdraw = (release: Release) =>
    !release.withdrawn && (
      <RowButton of={release.version} onClick={() => onWithdraw?.(release)}>
        Withdraw
      </RowButton>
    );
  const columns = onWithdraw ? [...COLUMNS, actionColumn("6rem", withdraw)] : COLUMNS;
  return (
    <Paged rows={releases} size={10}>
      {(page) => <Table label="Releases" columns={columns} rows={page} rowKey={({ version }) => version} />}
    </Paged>
  );
}
