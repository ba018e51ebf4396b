import { useQuery } from "@tanstack/react-query";
import { queries, type LicenseDetail, type OrderEvent } from "@/api";
import type { Change } from "../changes/change";
import { toHandOrder } from "./handOrder";
import { OrderFields } from "./OrderFields";

/** Makes the change that records an order. `preset` opens it on a follow-up of one payment. */
export function useRecordOrder({ license, orders }: LicenseDetail) {
  const tier = useQuery(queries.catalog).data?.tiers.find(({ key }) => key === license.tier);
  const latest = orders.find(({ state }) => state);
  return (preset?: { event: OrderEvent; order: string }): Change => ({
    verb: "Record",
    title: "Record an order",
    unchanged: "The order goes on record, and the license stays as it is.",
    defaults: {
      event: latest ? "renewal" : "purchase",
      order: latest?.id ?? "",
      id: "",
      amount: "",
      currency: tier?.currency ?? latest?.currency ?? "",
      tier: "",
      proration: "keep",
      expires: "",
      notify: "",
      ...preset,
    },
    fields: <OrderFields orders={orders} />,
    action: (values) => {
      const order = toHandOrder(values, orders);
      return order && { type: "record_order", ...order };
    },
  });
}
