import type { ImportReport, RowChange, RowError } from "@/api";
import { Paged } from "@/components/Paged";
import { Table, type Column } from "@/components/Table";
import { Tabs } from "@/components/Tabs";
import { Truncate } from "@/components/Truncate";
import { formatCount } from "@/lib/words";

const ROW: Column<{ row: number }> = {
  header: "Row",
  width: "5rem",
  cell: ({ row }) => <span className="text-muted tabular-nums">{row}</span>,
};

const REFUSED: Column<RowError>[] = [
  ROW,
  { header: "Key", width: "10rem", cell: ({ key }) => <Truncate className="font-mono text-xs">{key ?? "—"}</Truncate> },
  { header: "Column", width: "8rem", cell: ({ column }) => <Truncate>{column ?? "—"}</Truncate> },
  { header: "Reason", cell: ({ message }) => message },
];

const CHANGES: Column<RowChange>[] = [
  ROW,
  { header: "Customer", width: "32%", cell: ({ customer }) => <Truncate className="font-medium">{customer}</Truncate> },
  { header: "What", cell: ({ what }) => what },
];

function tab<Row extends { row: number }>(label: string, count: number, rows: Row[], columns: Column<Row>[]) {
  const content = (
    <>
      <Paged rows={rows} size={25}>
        {(page) => <Table label={`${label} rows`} columns={columns} rows={page} rowKey={({ row }) => String(row)} />}
      </Paged>
      {count > rows.length && (
        <p className="mt-2 text-muted">
          The first {formatCount(rows.length)} of {formatCount(count)} are listed.
        </p>
      )}
    </>
  );
  return { value: label, label, count, content };
}

/** The refused rows come first, since they are what needs a decision. */
export function RowLists({ report }: { report: ImportReport }) {
  const tabs = [
    tab("Refused", report.refused, report.errors, REFUSED),
    tab("New", report.created, report.new, CHANGES),
    tab("Changed", report.updated, report.changed, CHANGES),
  ].filter(({ count }) => count > 0);
  if (tabs.length === 0) return null;
  // Checking again can take the chosen tab away.
  return <Tabs key={tabs.map(({ value }) => value).join()} label="Rows" tabs={tabs} className="shrink-0" />;
}
