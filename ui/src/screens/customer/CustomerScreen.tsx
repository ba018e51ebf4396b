import { useQuery } from "@tanstack/react-query";
import { useParams, useRouter } from "@tanstack/react-router";
import { ArrowLeft, Ellipsis } from "lucide-react";
import type { ComponentProps } from "react";
import { queries, type CustomerView } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { ErrorState } from "@/components/ErrorState";
import { IconButton } from "@/components/IconButton";
import { Menu } from "@/components/Menu";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Section } from "@/components/Section";
import { Skeleton } from "@/components/Skeleton";
import { useHotkey } from "@/lib/hotkeys";
import { plural } from "@/lib/words";
import { CustomerTimeline } from "@/screens/history/Timeline";
import { ActionButton } from "@/screens/license/ActionButton";
import { OfferActions } from "@/shell/actions";
import { CustomerLicenses } from "./CustomerLicenses";
import { CustomerMails } from "./CustomerMails";
import { CustomerOrders } from "./CustomerOrders";
import { Details } from "./Details";
import { isErased } from "./erased";
import { Notes } from "./Notes";
import { useCustomerActions } from "./useCustomerActions";

/** The id of a customer who was merged leads to whom they became, and to themselves again after an undo. */
export function CustomerScreen() {
  const { id } = useParams({ from: "/customers/$id" });
  const { data: customer, error, refetch } = useQuery(queries.customer(id));
  if (customer && !error) return <CustomerPage key={customer.id} customer={customer} />;
  return (
    <>
      <Header title="Customer" />
      {error ? <ErrorState error={error} onRetry={refetch} /> : <Skeleton lines={6} className="p-5" />}
    </>
  );
}

function Header(header: ComponentProps<typeof PageHeader>) {
  const { history, navigate } = useRouter();
  const back = () => (history.canGoBack() ? history.back() : void navigate({ to: "/customers" }));
  useHotkey("escape", back);
  return (
    <div className="flex shrink-0 [&>header]:min-w-0 [&>header]:flex-1 [&>header]:pl-1">
      <div className="flex items-center border-b pl-3">
        <IconButton icon={ArrowLeft} label="Back" hotkey="escape" onClick={back} />
      </div>
      <PageHeader {...header} />
    </div>
  );
}

function CustomerPage({ customer }: { customer: CustomerView }) {
  const { id, label } = customer;
  const { actions, dialog } = useCustomerActions(customer);
  const erased = isErased(customer);
  const buttons = !erased && (
    <>
      <ActionButton action={actions.edit} />
      <ActionButton action={actions.issue} variant="primary" />
      <Menu
        trigger={<Button icon={Ellipsis} aria-label="More actions" className="w-8 px-0" />}
        items={[actions.transfer, actions.merge, "separator", actions.export, actions.erase]}
      />
    </>
  );

  return (
    <>
      <Header title={label} meta={plural(customer.licenses, "license")} actions={buttons} />
      <ScreenBody className="max-w-7xl xl:flex-row-reverse xl:items-start xl:gap-6">
        {!erased && (
          <div className="grid shrink-0 grid-cols-2 gap-3 xl:w-84 xl:grid-cols-1">
            <Details customer={customer} />
            <Notes customer={customer} add={actions.note} />
          </div>
        )}
        <div className="flex min-w-0 flex-1 flex-col gap-5">
          {erased && (
            <Callout tone="neutral">
              This customer's personal data was erased. Their licenses stay, and the keys work as before.
            </Callout>
          )}
          <CustomerLicenses customer={id} inList={actions.list} />
          <CustomerOrders customer={id} copy={actions.orders} />
          {!erased && <CustomerMails customer={customer} />}
          <Section title="Timeline">
            <CustomerTimeline customer={id} />
          </Section>
        </div>
      </ScreenBody>
      <OfferActions
        contextual
        heading="This customer"
        actions={erased ? [actions.orders, actions.list] : Object.values(actions)}
      />
      {dialog}
    </>
  );
}
