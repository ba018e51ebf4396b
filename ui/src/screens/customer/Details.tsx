import { useQuery } from "@tanstack/react-query";
import { queries, type CustomerView } from "@/api";
import { Card } from "@/components/Card";
import { CopyButton } from "@/components/CopyButton";
import { DescriptionList } from "@/components/DescriptionList";
import { Section } from "@/components/Section";
import { totalPaid } from "@/screens/orders/payments";

export function Details({ customer }: { customer: CustomerView }) {
  const { id, name, email, org, reference, former_emails: former } = customer;
  const orders = useQuery(queries.customerOrders(id)).data;
  const address = email && (
    <span className="flex items-start gap-1">
      <span className="min-w-0">{email}</span>
      <CopyButton text={email} label="Copy email" className="-my-0.5" />
    </span>
  );
  return (
    <Card className="py-3">
      <Section title="Details">
        <DescriptionList
          className="grid-cols-[6rem_minmax(0,1fr)] gap-x-3"
          items={[
            { label: "Name", value: name && <bdi>{name}</bdi> },
            { label: "Email", value: address },
            former.length > 0 && { label: "Former emails", value: former.map((one) => <p key={one}>{one}</p>) },
            { label: "Organisation id", value: org },
            reference !== null && { label: "Imported as", value: reference },
            { label: "Paid", value: orders && totalPaid(orders) },
          ]}
        />
      </Section>
    </Card>
  );
}
