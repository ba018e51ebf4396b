import { useQuery } from "@tanstack/react-query";
import { useParams } from "@tanstack/react-router";
import { Pencil, Plus } from "lucide-react";
import { useState } from "react";
import { api, type CustomerView } from "@/api";
import { CopyButton } from "@/components/CopyButton";
import { DescriptionList } from "@/components/DescriptionList";
import { ErrorState } from "@/components/ErrorState";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Skeleton } from "@/components/Skeleton";
import { plural } from "@/lib/words";
import { useIssue } from "@/screens/issue/IssueProvider";
import { ActionButton } from "@/screens/license/ActionButton";
import { OfferActions, type Action } from "@/shell/actions";
import { CustomerLicenses } from "./CustomerLicenses";
import { EditCustomerDialog } from "./EditCustomerDialog";

export function CustomerScreen() {
  const { id } = useParams({ from: "/customers/$id" });
  const { data: customer, error, refetch } = useQuery({ queryKey: ["customer", id], queryFn: () => api.customer(id) });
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
  const [editing, setEditing] = useState(false);
  const edit: Action = { label: "Edit customer", icon: Pencil, hotkey: "e", onSelect: () => setEditing(true) };
  const another: Action = {
    label: "Issue another license",
    icon: Plus,
    hotkey: "n",
    onSelect: () => issue?.(customer),
  };

  const buttons = issue && (
    <>
      <ActionButton action={edit} />
      <ActionButton action={another} variant="primary" />
      <OfferActions contextual heading="This customer" actions={[edit, another]} />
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
        <DescriptionList
          items={[
            { label: "Name", value: name },
            { label: "Email", value: address },
            { label: "Organisation id", value: org },
            reference !== null && { label: "Imported as", value: reference },
          ]}
        />
        <CustomerLicenses customer={id} />
      </ScreenBody>
      {editing && <EditCustomerDialog customer={customer} onClose={() => setEditing(false)} />}
    </>
  );
}
