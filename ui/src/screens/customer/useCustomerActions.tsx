import { useQuery } from "@tanstack/react-query";
import { useNavigate } from "@tanstack/react-router";
import { useState, type ReactNode } from "react";
import { api, queries, type CustomerView } from "@/api";
import { toast } from "@/lib/toast";
import { useIssue } from "@/screens/issue/IssueProvider";
import { copyAndSay } from "@/screens/license/copy";
import { TransferDialog } from "@/screens/license/TransferDialog";
import { ordersAsText } from "@/screens/orders/payments";
import { useWorkspace, whoMay } from "@/shell/workspace";
import { CUSTOMER_ACTIONS, type CustomerActions } from "./customerActions";
import { EditCustomerDialog } from "./EditCustomerDialog";
import { EraseDialog } from "./EraseDialog";
import { exportCustomer } from "./exportCustomer";
import { MergeDialog } from "./MergeDialog";
import { NoteDialog } from "./Notes";

type Dialog = (customer: CustomerView) => ReactNode;

export function useCustomerActions(customer: CustomerView) {
  const { id, email } = customer;
  const [navigate, issue, { permissions }] = [useNavigate(), useIssue(), useWorkspace()];
  const [dialog, setDialog] = useState<Dialog>();
  const show = (next: Dialog) => setDialog(() => next);
  const onClose = () => setDialog(undefined);

  const merge = (other?: string) => show((customer) => <MergeDialog {...{ customer, other, onClose }} />);
  async function transfer(to?: string) {
    const order = { by: "newest", reversed: false } as const;
    const { rows } = await api.listLicenses({ filter: { customer: id }, order, after: null, limit: customer.licenses });
    const licenses = rows.filter(({ status }) => status !== "revoked").map((row) => row.id);
    if (licenses.length === 0) toast.error("This customer has no license that can be transferred.");
    else show(() => <TransferDialog licenses={licenses} email={to} onClose={onClose} />);
  }
  const onTransfer = (to?: string) => void transfer(to).catch(toast.error);
  // Loaded beforehand, since the clipboard takes text only in direct answer to a key or a click.
  const orders = useQuery(queries.customerOrders(id)).data;
  function copyOrders() {
    const text = ordersAsText(orders ?? []);
    if (text) void copyAndSay(text, "list of orders");
    else toast.error(orders ? "No order is on record for this customer." : "Their orders have not been loaded.");
  }

  const run: Record<keyof CustomerActions, () => void> = {
    edit: () => show((customer) => <EditCustomerDialog onMerge={merge} {...{ customer, onTransfer, onClose }} />),
    issue: () => issue?.(customer),
    note: () => show((customer) => <NoteDialog {...{ customer, onClose }} />),
    email: () => (email ? void copyAndSay(email, "email address") : toast.error("This customer has no email address.")),
    orders: copyOrders,
    list: () => void navigate({ to: "/licenses", search: { customer: id } }),
    transfer: () => onTransfer(),
    merge: () => merge(),
    export: () => void exportCustomer(id),
    erase: () => show((customer) => <EraseDialog {...{ customer, onClose }} />),
  };
  const actions = Object.entries(CUSTOMER_ACTIONS).map(([name, { needs, ...action }]) => {
    const denied = permissions.includes(needs) ? undefined : whoMay(needs);
    return [name, { ...action, denied, onSelect: run[name as keyof CustomerActions] }];
  });
  return { actions: Object.fromEntries(actions) as CustomerActions, dialog: dialog?.(customer) };
}
