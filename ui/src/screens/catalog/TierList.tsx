import type { FullCatalog, FullTier } from "@/api";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { plural } from "@/lib/words";
import { ItemMenu, LicenseCount, NameCell } from "./RowParts";
import { EVERY_PRODUCT, type Open } from "./task";
import { priceOf, seatsOf } from "./tierWords";

function includes({ products, features }: FullTier): string {
  const on = Object.values(features).filter(Boolean).length;
  const held = products.includes(EVERY_PRODUCT)
    ? "Every product"
    : products.length && plural(products.length, "product");
  return [held, on && plural(on, "feature")].filter(Boolean).join(", ") || "—";
}

export function TierList({ catalog, open }: { catalog: FullCatalog; open: Open }) {
  const columns: Column<FullTier>[] = [
    { header: "Tier", cell: (tier) => <NameCell item={tier} open={open} /> },
    {
      header: "Key",
      width: "13%",
      cell: ({ key }) => <Truncate className="font-mono text-xs text-muted">{key}</Truncate>,
    },
    { header: "Includes", width: "15%", cell: (tier) => <Truncate>{includes(tier)}</Truncate> },
    { header: "Term", width: "6rem", cell: ({ term }) => <Truncate>{term}</Truncate> },
    { header: "Seats", width: "7rem", cell: (tier) => <Truncate>{seatsOf(tier)}</Truncate> },
    {
      header: "Price",
      width: "6.5rem",
      align: "right",
      cell: (tier) => <Truncate>{priceOf(tier)}</Truncate>,
    },
    {
      header: "Licenses",
      width: "5.25rem",
      align: "right",
      cell: ({ key, name }) => <LicenseCount name={name} count={catalog.licenses[key] ?? 0} filter={{ tier: key }} />,
    },
    { header: "Actions", hideHeader: true, width: "3rem", cell: (tier) => <ItemMenu item={tier} open={open} /> },
  ];
  const empty = "No tiers yet. A license needs one.";
  return <Table label="Tiers" columns={columns} rows={catalog.tiers} rowKey={({ key }) => key} empty={empty} />;
}
