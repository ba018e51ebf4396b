import { Link } from "@tanstack/react-router";
import type { ReactNode } from "react";
import type { OfflineKeyView } from "@/api";
import { Paged } from "@/components/Paged";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { formatDate } from "@/lib/dates";
import { explainStanding, StandingBadge } from "./StandingBadge";
import { describeDeployments, describeExpiry } from "./offlineKeys";

export function Holder({ license, customer, note }: Pick<OfflineKeyView, "license" | "customer"> & { note: string }) {
  return (
    <div className="flex flex-col items-start py-1">
      <Link to="/licenses/$id" params={{ id: license }} className="max-w-full rounded-xs font-medium hover:underline">
        <Truncate>{customer}</Truncate>
      </Link>
      <Truncate className="max-w-full text-xs text-muted">{note}</Truncate>
    </div>
  );
}

const IDENTITY: Column<OfflineKeyView> = {
  header: "Customer",
  cell: ({ license, customer, claims }) => (
    <Holder {...{ license, customer }} note={`${claims.tier} · ${describeDeployments(claims.deployments)}`} />
  ),
};

export const SIGNED: Column<OfflineKeyView> = {
  header: "Signed",
  width: "8rem",
  cell: ({ claims, issued_by }) => (
    <>
      {claims.issued_at && formatDate(claims.issued_at)}
      <Truncate className="text-xs text-muted">{`by ${issued_by}`}</Truncate>
    </>
  ),
};

const RECORD: Column<OfflineKeyView>[] = [
  {
    header: "Standing",
    width: "7rem",
    cell: ({ freshness }) => (
      <span title={explainStanding(freshness)}>
        <StandingBadge freshness={freshness} />
      </span>
    ),
  },
  SIGNED,
  { header: "Expires", width: "7rem", cell: ({ claims }) => describeExpiry(claims.expires_at) },
];

interface OfflineKeyTableProps {
  label: string;
  tokens: readonly OfflineKeyView[];
  /** Those that follow the customer. */
  columns?: Column<OfflineKeyView>[];
  actions?: Pick<Column<OfflineKeyView>, "cell" | "width">;
  empty?: ReactNode;
}

export function OfflineKeyTable({ label, tokens, columns = RECORD, actions, empty }: OfflineKeyTableProps) {
  const all = [IDENTITY, ...columns];
  if (actions) all.push({ header: "Actions", hideHeader: true, align: "right", width: "3rem", ...actions });
  return (
    <Paged rows={tokens} size={25}>
      {(page) => <Table label={label} columns={all} rows={page} rowKey={(token) => token.id} empty={empty} />}
    </Paged>
  );
}
