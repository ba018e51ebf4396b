import { Ellipsis } from "lucide-react";
import type { OrderView } from "@/api";
import { IconButton } from "@/components/IconButton";
import { Menu } from "@/components/Menu";
import { actionColumn } from "@/components/RowButton";
import { OrderTable } from "@/screens/orders/OrderTable";
import { EVENTS } from "@/screens/orders/orderWords";
import { useDenied } from "@/shell/workspace";
import { ActionButton } from "../ActionButton";
import type { OpenLicense } from "../useLicenseActions";
import { FOLLOW_UPS } from "./handOrder";
import { useRecordOrder } from "./useRecordOrder";

export function OrdersTab(record: OpenLicense) {
  const { orders, actions, start } = record;
  const recordOrder = useRecordOrder(record);
  const denied = useDenied("cancel");

  const menu = ({ id, state }: OrderView) =>
    state && (
      <div className="-ml-3">
        <Menu
          trigger={<IconButton size="sm" icon={Ellipsis} label={`Actions for order ${id}`} />}
          items={FOLLOW_UPS[state].map((event) => ({
            label: `Record ${EVENTS[event].toLowerCase()}…`,
            denied,
            onSelect: () => start?.(recordOrder({ event, order: id })),
          }))}
        />
      </div>
    );

  return (
    <div className="flex flex-col gap-3">
      <OrderTable
        orders={orders}
        last={actions.order !== undefined && actionColumn("2.25rem", menu)}
        empty="No orders. Your shop’s appear here, and so does an invoice that you record."
      />
      <ActionButton action={actions.order} className="self-start" />
    </div>
  );
}
