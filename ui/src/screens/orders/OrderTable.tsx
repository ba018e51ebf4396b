import type { OrderView } from "@/api";
import { Badge } from "@/components/Badge";
import { CopyButton } from "@/components/CopyButton";
import { Paged } from "@/components/Paged";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { formatDate, formatDateTime } from "@/lib/dates";
import { EVENTS, formatAmount, ORDER_STATES } from "./orderWords";

function what({ event, id, order, tier_name, quantity, test, ignored }: OrderView) {
  const sold = tier_name && (quantity !== null && quantity > 1 ? `${tier_name} × ${quantity}` : tier_name);
  const about = order ? `of ${order}` : sold;
  return (
    <div className="py-0.5">
      <div className="flex items-center gap-1.5">
        <span className="shrink-0 font-medium">{EVENTS[event]}</span>
        {about && <Truncate className="text-muted">{about}</Truncate>}
        {test && <Badge tone="warning">Test</Badge>}
      </div>
      <div className="-my-0.5 flex items-center gap-0.5">
        <Truncate className="font-mono text-xs text-muted">{id}</Truncate>
        <CopyButton text={id} label={`Copy order id ${id}`} />
      </div>
      {ignored.length > 0 && (
        <p title="The shop sent these, and they could not be used." className="text-xs text-warning">
          Ignored: {ignored.join(", ")}
        </p>
      )}
    </div>
  );
}

function when({ at, shop }: OrderView) {
  return (
    <>
      <time dateTime={at} title={formatDateTime(at)}>
        {formatDate(at)}
      </time>
      <Truncate className="text-xs text-muted">{shop === "stripe" ? "Stripe" : (shop ?? "Shop")}</Truncate>
    </>
  );
}

function paid(order: OrderView) {
  const state = order.state && ORDER_STATES[order.state];
  return (
    <div className="flex flex-col items-end">
      {formatAmount(order)}
      {state && <Badge tone={state.tone}>{state.label}</Badge>}
    </div>
  );
}

const COLUMNS: Column<OrderView>[] = [
  { header: "Order", cell: what },
  { header: "Date", width: "6.75rem", cell: when },
  { header: "Amount", width: "8rem", align: "right", cell: paid },
];

interface OrderTableProps {
  orders: readonly OrderView[];
  /** Follows the columns that every list of orders has. */
  last?: Column<OrderView> | false;
  empty: string;
}

export function OrderTable({ orders, last, empty }: OrderTableProps) {
  return (
    <Paged rows={orders} size={12}>
      {(page) => (
        <Table
          label="Orders"
          columns={last ? [...COLUMNS, last] : COLUMNS}
          rows={page}
          rowKey={({ license_id, shop, id }) => JSON.stringify([license_id, shop, id])}
          empty={empty}
        />
      )}
    </Paged>
  );
}
