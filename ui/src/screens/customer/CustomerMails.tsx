import { useQuery } from "@tanstack/react-query";
import { api, useServer, type CustomerView, type Delivery } from "@/api";
import { Badge } from "@/components/Badge";
import { FromServer, RefreshButton } from "@/components/FromServer";
import { Paged } from "@/components/Paged";
import { Section } from "@/components/Section";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { When } from "@/components/When";
import { toAppError } from "@/lib/errors";
import { about, STATES } from "@/screens/settings/mail/deliveryColumns";

function mail(delivery: Delivery) {
  const { state, last_error } = delivery;
  return (
    <>
      <Truncate className="font-medium">{about(delivery)}</Truncate>
      {state !== "sent" && last_error && <p className="text-xs text-danger">{last_error}</p>}
    </>
  );
}

const COLUMNS: Column<Delivery>[] = [
  { header: "Mail", cell: mail },
  { header: "To", cell: ({ to }) => <Truncate>{to}</Truncate> },
  { header: "Queued", width: "8rem", cell: ({ created_at }) => <When time={created_at} /> },
  {
    header: "State",
    width: "6.5rem",
    align: "right",
    cell: ({ state }) => (
      <Badge dot tone={STATES[state].tone}>
        {STATES[state].label}
      </Badge>
    ),
  },
];

export function CustomerMails({ customer: { id, email, former_emails } }: { customer: CustomerView }) {
  const server = useServer();
  const mails = useQuery({
    queryKey: ["server", "customer-mails", id, email, former_emails],
    queryFn: () => api.customerMails(id),
    enabled: Boolean(server),
    meta: { manual: true },
    refetchOnWindowFocus: false,
  });
  const table = (rows: Delivery[], empty = "No mail has been sent to this customer.") => (
    <Table label="Mails sent" columns={COLUMNS} rows={rows} rowKey={(one) => one.id} empty={empty} />
  );
  const none =
    (server === null && "This desk works alone, and only a server sends mail.") ||
    (toAppError(mails.error).code === "not_found" && "The server has not heard of this customer yet.");
  return (
    <Section title="Mails sent" actions={server && <RefreshButton query={mails} size="sm" />}>
      {none ? (
        table([], none)
      ) : (
        <FromServer what="Mails" query={mails} lines={2}>
          {(rows) => (
            <Paged rows={rows} size={5}>
              {table}
            </Paged>
          )}
        </FromServer>
      )}
    </Section>
  );
}
