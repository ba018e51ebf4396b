import { useNavigate, useSearch } from "@tanstack/react-router";
import { SearchX, Users } from "lucide-react";
import { useRef } from "react";
import { api, type CustomerId, type CustomerRow } from "@/api";
import { Button } from "@/components/Button";
import { EmptyState } from "@/components/EmptyState";
import { ErrorState } from "@/components/ErrorState";
import { Grid } from "@/components/list/Grid";
import type { ListColumn } from "@/components/list/parts";
import { SearchBox } from "@/components/list/SearchBox";
import { useCursor } from "@/components/list/useCursor";
import { usePages } from "@/components/list/usePages";
import { PageHeader } from "@/components/PageHeader";
import { Skeleton } from "@/components/Skeleton";
import { Truncate } from "@/components/Truncate";
import { toast } from "@/lib/toast";
import { formatCount } from "@/lib/words";
import { twoLines } from "@/screens/licenses/columns";
import { text } from "@/screens/licenses/filterSearch";

/** `at` is the customer who was opened last, so that coming back finds the cursor there. */
export function parseCustomerSearch({ search, at }: Record<string, unknown>): { search?: string; at?: CustomerId } {
  return { search: text(search) || undefined, at: text(at) || undefined };
}

const muted = (words: string) => <Truncate className="text-muted">{words}</Truncate>;

const COLUMNS: ListColumn<CustomerRow>[] = [
  {
    header: "Customer",
    className: "flex-5",
    cell: ({ label, email }) =>
      twoLines(<Truncate className="w-fit max-w-full font-medium">{label}</Truncate>, email !== label && email),
  },
  { header: "Organisation id", className: "flex-2", cell: ({ org }) => muted(org ?? "—") },
  {
    header: "Working tiers",
    className: "flex-3",
    cell: ({ tiers }) => (tiers.length > 0 ? <Truncate>{tiers.join(", ")}</Truncate> : muted("None")),
  },
  {
    header: "Licenses",
    className: "w-24 text-right tabular-nums",
    cell: ({ licenses, live }) => twoLines(formatCount(licenses), live < licenses && `${formatCount(live)} working`),
  },
];

export function CustomersScreen() {
  const navigate = useNavigate();
  const { search = "", at } = useSearch({ from: "/customers" });
  const loaded = usePages(["customers", search], (after, limit) => api.listCustomers(search, after, limit));
  const { pages, rows } = loaded;
  const list = { ...loaded, filterId: search, skipped: 0, total: loaded.holds("last") ? rows.length : undefined };
  const cursor = useCursor(list, at);
  const grid = useRef<HTMLDivElement>(null);

  const note = (search: string, at?: CustomerId) =>
    navigate({ to: "/customers", search: parseCustomerSearch({ search, at }), replace: true });
  async function open(id: CustomerId, typed = search) {
    await note(typed, id);
    await navigate({ to: "/customers/$id", params: { id } });
  }
  // Enter can come before the rows for the last key typed, and must not open one of the rows before them.
  async function openMatch(typed: string) {
    const row =
      typed === search && list.holds("first") ? cursor.row : (await api.listCustomers(typed, null, 1)).rows[0];
    if (row) await open(row.id, typed);
  }

  return (
    <section aria-label="Customer list" className="group flex min-h-0 flex-1 flex-col">
      <PageHeader title="Customers" meta={list.total === undefined ? undefined : formatCount(list.total)} />
      <div className="flex shrink-0 border-b px-5 py-2.5">
        <SearchBox
          autoFocus
          label="Search customers"
          placeholder="Name, email or former email, note, key, domain or order id"
          value={search}
          onChange={(typed) => void note(typed)}
          onStep={(by) => cursor.moveTo(cursor.index + by)}
          onEnter={(typed) => void openMatch(typed).catch(toast.error)}
          onLeave={() => grid.current?.focus()}
        />
      </div>
      {pages.isPending && <Skeleton lines={10} className="gap-8 p-5" />}
      {pages.isSuccess && rows.length === 0 && <NoCustomers searched={search !== ""} onClear={() => void note("")} />}
      {rows.length > 0 && (
        <Grid ref={grid} label="Customers" columns={COLUMNS} {...{ list, cursor }} onOpen={(id) => void open(id)} />
      )}
      {pages.isError && (
        <ErrorState title="The customers could not be listed" error={pages.error} onRetry={pages.refetch} />
      )}
    </section>
  );
}

function NoCustomers({ searched, onClear }: { searched: boolean; onClear: () => void }) {
  return searched ? (
    <EmptyState icon={SearchX} title="No customer matches" action={<Button onClick={onClear}>Clear search</Button>}>
      Anything that finds one of their licenses finds them: part of a name, an email, a key or a domain.
    </EmptyState>
  ) : (
    <EmptyState icon={Users} title="No customers yet">
      A customer is listed here once they have been issued a license.
    </EmptyState>
  );
}
