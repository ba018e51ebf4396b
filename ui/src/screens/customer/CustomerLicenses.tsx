import { Link } from "@tanstack/react-router";
import type { CustomerId, LicenseRow } from "@/api";
import { Button } from "@/components/Button";
import { ErrorState } from "@/components/ErrorState";
import { PendingMark } from "@/components/PendingMark";
import { Section } from "@/components/Section";
import { Skeleton } from "@/components/Skeleton";
import { Table, type Column } from "@/components/Table";
import { ActionButton } from "@/screens/license/ActionButton";
import { EXPIRES, SEATS, STATUS, TIER } from "@/screens/licenses/columns";
import { useLicenseList } from "@/screens/licenses/useLicenseList";
import type { Action } from "@/shell/actions";

function key(row: LicenseRow) {
  return (
    <span className="flex items-center gap-1.5">
      <Link
        to="/licenses/$id"
        params={{ id: row.id }}
        search={{ customer: row.customer_id }}
        className="link font-mono text-xs/8"
      >
        {row.masked_key}
      </Link>
      {row.pending && <PendingMark />}
    </span>
  );
}

const COLUMNS: Column<LicenseRow>[] = [
  { header: "Key", width: "11rem", cell: key },
  TIER,
  { ...STATUS, width: "7.5rem" },
  SEATS,
  { ...EXPIRES, width: "7.5rem", align: "right" },
];

export function CustomerLicenses({ customer, inList }: { customer: CustomerId; inList: Action }) {
  const { pages, rows } = useLicenseList({ customer }, { by: "newest", reversed: false });
  return (
    <Section title="Licenses" actions={<ActionButton action={inList} size="sm" variant="ghost" />}>
      {pages.isPending && <Skeleton lines={3} />}
      {pages.isError && <ErrorState error={pages.error} onRetry={pages.refetch} />}
      {pages.isSuccess && (
        <Table
          label="Their licenses"
          columns={COLUMNS}
          rows={rows}
          rowKey={({ id }) => id}
          empty="This customer has no licenses."
        />
      )}
      {pages.hasNextPage && (
        <Button className="self-center" busy={pages.isFetching} onClick={() => void pages.fetchNextPage()}>
          Show more
        </Button>
      )}
    </Section>
  );
}
