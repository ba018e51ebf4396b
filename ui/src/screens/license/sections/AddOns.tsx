import { useQuery } from "@tanstack/react-query";
import { queries, type AddOnView } from "@/api";
import { Badge } from "@/components/Badge";
import { Button } from "@/components/Button";
import { Section } from "@/components/Section";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { formatDate } from "@/lib/dates";
import { formatCount } from "@/lib/words";
import { ActionButton } from "../ActionButton";
import { removeAddOn } from "../changes/addOns";
import type { OpenLicense } from "../useLicenseActions";

function grant({ value }: AddOnView): string {
  if (value === null) return "Product";
  if (typeof value === "boolean") return value ? "Feature on" : "Feature off";
  return value < 0 ? "Unlimited" : `Limit ${formatCount(value)}`;
}

function end({ expires_at, live }: AddOnView) {
  if (!expires_at) return <span className="text-muted">With the license</span>;
  return live ? formatDate(expires_at) : <Badge tone="warning">{`Ended ${formatDate(expires_at)}`}</Badge>;
}

export function AddOns({ license, actions, start, denied }: OpenLicense) {
  const { data: catalog } = useQuery(queries.catalog);
  const name = ({ kind, code }: AddOnView) =>
    (kind === "product" && catalog?.products.find((product) => product.code === code)?.name) || code;

  const columns: Column<AddOnView>[] = [
    { header: "Add-on", cell: (addOn) => <Truncate className="font-medium">{name(addOn)}</Truncate> },
    { header: "Grants", width: "6rem", cell: grant },
    { header: "Ends", width: "9.25rem", cell: end },
  ];
  if (start && actions.addOn) {
    columns.push({
      header: "Actions",
      hideHeader: true,
      width: "5.25rem",
      align: "right",
      cell: (addOn) => (
        <Button
          size="sm"
          variant="ghost"
          denied={denied}
          aria-label={`Remove ${name(addOn)}`}
          onClick={() => start(removeAddOn(addOn.code, name(addOn)))}
        >
          Remove
        </Button>
      ),
    });
  }
  return (
    <Section title="Add-ons" level={3} actions={<ActionButton size="sm" action={actions.addOn} />}>
      <Table
        label="Add-ons"
        columns={columns}
        rows={license.addons}
        rowKey={({ code }) => code}
        empty="No add-ons. All that it holds comes from the tier."
      />
    </Section>
  );
}
