import { useQuery } from "@tanstack/react-query";
import { queries, type CustomerId, type OrderView } from "@/api";
import { Loaded } from "@/components/Loaded";
import { Section } from "@/components/Section";
import type { Column } from "@/components/Table";
import { ActionButton } from "@/screens/license/ActionButton";
import { LicenseLink } from "@/screens/licenses/LicenseLink";
import { OrderTable } from "@/screens/orders/OrderTable";
import type { Action } from "@/shell/actions";

const LICENSE: Column<OrderView> = {
  header: "License",
  width: "11rem",
  align: "right",
  cell: (order) => <LicenseLink id={order.license_id} className="text-xs/8" />,
};

export function CustomerOrders({ customer, copy }: { customer: CustomerId; copy: Action }) {
  const orders = useQuery(queries.customerOrders(customer));
  const button = Boolean(orders.data?.length) && <ActionButton action={copy} size="sm" variant="ghost" />;
  return (
    <Section title="Orders" actions={button}>
      <Loaded query={orders} lines={2}>
        {(rows) => <OrderTable orders={rows} last={LICENSE} empty="No order is on record for this customer." />}
      </Loaded>
    </Section>
  );
}
