import { useQuery } from "@tanstack/react-query";
import { Download, FileUp, Layers, Plus } from "lucide-react";
import { useState } from "react";
import { queries, type FullCatalog } from "@/api";
import { Button } from "@/components/Button";
import { EmptyState } from "@/components/EmptyState";
import { ErrorState } from "@/components/ErrorState";
import { PageHeader } from "@/components/PageHeader";
import { Skeleton } from "@/components/Skeleton";
import { Tabs } from "@/components/Tabs";
import { useMay } from "@/shell/workspace";
import { ApplyFileDialog } from "./ApplyFileDialog";
import { ConfirmDialog } from "./ConfirmDialog";
import { chooseCatalogFile, exportCatalog } from "./files";
import { Matrix } from "./matrix/Matrix";
import { ProductDialog } from "./ProductDialog";
import { ProductList } from "./ProductList";
import type { Open, Task } from "./task";
import { TierDialog } from "./tier/TierDialog";
import { TierList } from "./TierList";

export function CatalogScreen() {
  const { data: catalog, error, refetch } = useQuery(queries.catalog);
  const may = useMay("administer");
  const [task, open] = useState<Task | null>(null);
  const close = () => open(null);
  const empty = catalog?.tiers.length === 0 && catalog.products.length === 0;

  const editing = (
    <>
      <Button icon={FileUp} variant={empty ? "primary" : "secondary"} onClick={() => void chooseCatalogFile(open)}>
        Apply a file…
      </Button>
      <Button icon={Plus} onClick={() => open({ type: "product" })}>
        New product
      </Button>
      <Button icon={Plus} variant={empty ? "secondary" : "primary"} onClick={() => open({ type: "tier" })}>
        New tier
      </Button>
    </>
  );
  const actions = (
    <>
      <Button icon={Download} variant="ghost" onClick={() => void exportCatalog()}>
        Export…
      </Button>
      {may && editing}
    </>
  );

  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader title="Catalog" meta={may ? null : "Only an admin can change it"} actions={!empty && actions} />
      {error ? (
        <ErrorState error={error} onRetry={refetch} />
      ) : !catalog ? (
        <Skeleton lines={10} className="p-5" />
      ) : empty ? (
        <EmptyState icon={Layers} tone="accent" title="The catalog is empty" action={may && editing}>
          Products are what you ship. A tier is what a customer buys: some products and features, for a term, with a
          number of seats.
        </EmptyState>
      ) : (
        <Views catalog={catalog} open={open} />
      )}
      {task?.type === "tier" && <TierDialog tier={task.tier} products={catalog?.products ?? []} onClose={close} />}
      {task?.type === "product" && <ProductDialog product={task.product} onClose={close} />}
      {task?.type === "file" && <ApplyFileDialog name={task.name} text={task.text} open={open} onClose={close} />}
      {task?.type === "confirm" && <ConfirmDialog {...task} onClose={close} />}
    </div>
  );
}

function Views(props: { catalog: FullCatalog; open: Open }) {
  const { tiers, products } = props.catalog;
  return (
    <Tabs
      label="Views of the catalog"
      className="flex-1"
      listClassName="px-5"
      panelClassName="relative overflow-y-auto p-5"
      tabs={[
        { value: "matrix", label: "Matrix", content: <Matrix {...props} /> },
        { value: "tiers", label: "Tiers", count: tiers.length, content: <TierList {...props} /> },
        { value: "products", label: "Products", count: products.length, content: <ProductList {...props} /> },
      ]}
    />
  );
}
