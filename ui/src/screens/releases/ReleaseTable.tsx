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
import { STABILITIES } from "./DetailFields";

function version({ version, stability, withdrawn, extension, joomla, notes }: Release) {
  const needs = [
    joomla && `Joomla ${joomla.replaceAll("\\.[0-9]+", "")}`,
    extension.php_minimum && `PHP ${extension.php_minimum}`,
  ];
  return (
    <span className="flex flex-wrap items-center gap-x-2 py-1">
      <Truncate className={cn("font-medium", withdrawn && "text-muted line-through")}>{version}</Truncate>
      <Badge tone={withdrawn ? "neutral" : stability === "stable" ? "success" : "warning"}>
        {withdrawn ? "Withdrawn" : (STABILITIES[stability] ?? stability)}
      </Badge>
      <span title={notes ?? undefined} className="w-full truncate text-xs text-muted">
        {[extension.element, ...needs].filter(Boolean).join(" · ")}
      </span>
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
  {
    header: "File",
    width: "7rem",
    cell: ({ size, sha256, version }) => (
      <span title={`SHA-256 ${sha256}`} className="flex items-center gap-1 whitespace-nowrap tabular-nums">
        {formatSize(size)}
        <CopyButton text={sha256} label={`Copy the hash of ${version}`} />
      </span>
    ),
  },
];

interface ReleaseTableProps {
  releases: Release[];
  denied?: string;
  onEdit: (release: Release) => void;
  onWithdraw: (release: Release) => void;
}

export function ReleaseTable({ releases, denied, onEdit, onWithdraw }: ReleaseTableProps) {
  const actions = (release: Release) =>
    !release.withdrawn && (
      <span className="flex justify-end">
        <RowButton of={release.version} denied={denied} onClick={() => onEdit(release)}>
          Edit
        </RowButton>
        <RowButton of={release.version} denied={denied} onClick={() => onWithdraw(release)}>
          Withdraw
        </RowButton>
      </span>
    );
  const columns = [...COLUMNS, actionColumn("8.5rem", actions)];
  return (
    <Paged rows={releases} size={10}>
      {(page) => <Table label="Releases" columns={columns} rows={page} rowKey={({ version }) => version} />}
    </Paged>
  );
}
