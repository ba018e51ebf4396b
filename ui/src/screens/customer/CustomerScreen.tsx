import { useQuery } from "@tanstack/react-query";
import { useParams } from "@tanstack/react-router";
import { Ellipsis, FileDown, Pencil, Plus, UserX } from "lucide-react";
import { useState } from "react";
import { queries, type CustomerView } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { CopyButton } from "@/components/CopyButton";
import { DescriptionList } from "@/components/DescriptionList";
import { ErrorState } from "@/components/ErrorState";
import { Menu } from "@/components/Menu";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Skeleton } from "@/components/Skeleton";
import { plural } from "@/lib/words";
import { useIssue } from "@/screens/issue/IssueProvider";
import { ActionButton } from "@/screens/license/ActionButton";
import { OfferActions, type Action } from "@/shell/actions";
import { useMay } from "@/shell/workspace";
import { CustomerLicenses } from "./CustomerLicenses";
import { EditCustomerDialog } from "./EditCustomerDialog";
import { isErased } from "./erased";
import { EraseDialog } from "./EraseDialog";
import { exportCustomer } from "./exportCustomer";

export function CustomerScreen() {
  const { id } = useParams({ from: "/customers/$id" });
  const { data: customer, error, refetch } = useQuery(queries.customer(id));
  if (customer && !error) return <CustomerPage key={id} customer={customer} />;
  return (
    <>
      <PageHeader title="Customer" />
      {error ? <ErrorState error={error} onRetry={refetch} /> : <Skeleton lines={6} className="p-5" />}
    </>
  );
}

function CustomerPage({ customer }: { customer: CustomerView }) {
  const { id, label, name, email, org, reference } = customer;
  const issue = useIssue();
  const admin = useMay("administer");
  const erased = isErased(customer);
  const [dialog, setDialog] = useState<"edit" | "erase" | null>(null);
  const close = () => setDialog(null);
  const edit: Action = { label: "Edit customer", icon: Pencil, hotkey: "e", onSelect: () => setDialog("edit") };
  const another: Action = {
    label: "Issue another license",
    icon: Plus,
    hotkey: "n",
    onSelect: () => issue?.(customer),
  };
  const rights: Action[] = [
    { label: "Export their data…", icon: FileDown, keywords: "gdpr privacy", onSelect: () => void exportCustomer(id) },
    {
      label: "Erase…",
      icon: UserX,
      keywords: "gdpr privacy forget delete",
      danger: true,
      onSelect: () => setDialog("erase"),
    },
  ];

  const buttons = issue && !erased && (
    <>
      <ActionButton action={edit} />
      <ActionButton action={another} variant="primary" />
      {admin && (
        <Menu trigger={<Button icon={Ellipsis} aria-label="More actions" className="w-8 px-0" />} items={rights} />
      )}
      <OfferActions contextual heading="This customer" actions={[edit, another, ...(admin ? rights : [])]} />
    </>
  );
  const address = email && (
    <span className="flex items-center gap-1">
      {email}
      <CopyButton text={email} label="Copy email" />
    </span>
  );
  return (
    <>
      <PageHeader title={label} meta={plural(customer.licenses, "license")} actions={buttons} />
      <ScreenBody>
        {erased ? (
          <Callout tone="neutral">
            This customer's personal data was erased. Their licenses stay, and the keys work as before.
          </Callout>
        ) : (
          <DescriptionList
            items={[
              { label: "Name", value: name },
              { label: "Email", value: address },
              { label: "Organisation id", value: org },
              reference !== null && { label: "Imported as", value: reference },
            ]}
          />
        )}
        <CustomerLicenses customer={id} />
      </ScreenBody>
      {dialog === "edit" && <EditCustomerDialog customer={customer} onClose={close} />}
      {dialog === "erase" && <EraseDialog customer={customer} onClose={close} />}
    </>
  );
}
