import { useQuery } from "@tanstack/react-query";
import { api, type FullCatalog, type FullProduct } from "@/api";
import { Skeleton } from "@/components/Skeleton";
import { Table, type Column } from "@/components/Table";
import { Truncate } from "@/components/Truncate";
import { toAppError } from "@/lib/errors";
import { ItemMenu, LicenseCount, NameCell } from "./RowParts";
import type { Open } from "./task";

export function ProductList({ catalog, open }: { catalog: FullCatalog; open: Open }) {
  const columns: Column<FullProduct>[] = [
    { header: "Product", cell: (product) => <NameCell item={product} open={open} /> },
    {
      header: "Code",
      width: "14%",
      cell: ({ code }) => <Truncate className="font-mono text-xs text-muted">{code}</Truncate>,
    },
    { header: "Repository", width: "32%", cell: ({ repo }) => <Truncate>{repo ?? "—"}</Truncate> },
    { header: "Aliases", width: "13%", cell: ({ aliases }) => <Truncate>{aliases.join(", ") || "—"}</Truncate> },
    { header: "Licenses", width: "5.25rem", align: "right", cell: (product) => <Holders product={product} /> },
    { header: "Actions", hideHeader: true, width: "3rem", cell: (product) => <ItemMenu item={product} open={open} /> },
  ];
  const empty = "No products. Tiers that only switch features and set limits need none.";
  return <Table label="Products" columns={columns} rows={catalog.products} rowKey={({ code }) => code} empty={empty} />;
}

/** Counted by the host, because add-ons grant products too. */
function Holders({ product: { code, name } }: { product: FullProduct }) {
  const filter = { product: code };
  const { data, error } = useQuery({ queryKey: ["product-holders", code], queryFn: () => api.countLicenses(filter) });
  if (error) return <span title={toAppError(error).message}>Unknown</span>;
  return data === undefined ? <Skeleton /> : <LicenseCount name={name} count={data} filter={filter} />;
}
