import { useMutation } from "@tanstack/react-query";
import { api, type Delivery, type DeliveryState } from "@/api";
import { Button } from "@/components/Button";
import { FromServer, RefreshButton } from "@/components/FromServer";
import { PageButtons } from "@/components/PageButtons";
import { Paged } from "@/components/Paged";
import { actionColumn, RowButton } from "@/components/RowButton";
import { Section } from "@/components/Section";
import { Select } from "@/components/Select";
import { Table } from "@/components/Table";
import { toast } from "@/lib/toast";
import { plural } from "@/lib/words";
import { about, COLUMNS, STATES } from "./deliveryColumns";
import { MailWarning } from "./MailWarning";
import { PAGE_SIZE, useDeliveryLog } from "./useDeliveryLog";
import { useMailSetup } from "./useMailSetup";

export function Deliveries() {
  const { mail, isOlder } = useMailSetup();
  const { query, rows, state, filter, page, buttons } = useDeliveryLog(isOlder);

  async function queued(count: number) {
    await Promise.all([query.refetch(), isOlder || mail.refetch()]);
    toast.success(count === 0 ? "Nothing has failed" : `Queued ${plural(count, "delivery", "deliveries")} again`);
  }
  const onError = (error: unknown) => toast.error(error);
  const again = useMutation({ mutationFn: api.deliverAgain, onSuccess: () => queued(1), onError });
  const retryAll = useMutation({ mutationFn: api.retryDeliveries, onSuccess: queued, onError });

  const action = (delivery: Delivery) => (
    <RowButton
      of={`${about(delivery)} to ${delivery.to}`}
      disabled={again.isPending && again.variables === delivery.id}
      onClick={() => again.mutate(delivery.id)}
    >
      {delivery.state === "pending" ? "Send now" : "Send again"}
    </RowButton>
  );
  const tools = !isOlder && (
    <>
      <Select
        aria-label="State"
        value={state ?? ""}
        onChange={({ target }) => filter((target.value || null) as DeliveryState | null)}
      >
        <option value="">Any state</option>
        {Object.entries(STATES).map(([value, { label }]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </Select>
      <Button busy={retryAll.isPending} onClick={() => retryAll.mutate()}>
        Retry all
      </Button>
    </>
  );

  return (
    <Section
      title="Deliveries"
      description={isOlder ? "The latest 200 mails and webhook calls." : "Mails and webhook calls, newest first."}
      actions={
        !query.isError && (
          <>
            <RefreshButton query={query} />
            {tools}
          </>
        )
      }
      className="gap-3"
    >
      {mail.isSuccess && <MailWarning {...mail.data} />}
      <FromServer what="Deliveries" query={query}>
        {() => (
          <>
            <Paged rows={rows} size={PAGE_SIZE}>
              {(shown) => (
                <Table
                  label="Deliveries"
                  columns={[...COLUMNS, actionColumn("6.5rem", action)]}
                  rows={shown}
                  rowKey={({ id }) => id}
                  empty={state ? "No delivery is in this state." : "Nothing has been sent yet."}
                />
              )}
            </Paged>
            <PageButtons {...buttons}>Page {page}</PageButtons>
          </>
        )}
      </FromServer>
    </Section>
  );
}
