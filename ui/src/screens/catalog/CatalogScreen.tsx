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
import { useDenied } from "@/shell/workspace";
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
  const denied = useDenied("administer");
  const [task, open] = useState<Task | null>(null);
  const close = () => open(null);
  const empty = catalog?.tiers.length === 0 && catalog.products.length === 0;

  const applyFile = (
    <Button icon={FileUp} denied={denied} onClick={() => void chooseCatalogFile(open)}>
      Apply a file…
    </Button>
  );
  const newTier = (
    <Button icon={Plus} variant="primary" denied={denied} onClick={() => open({ type: "tier" })}>
      {empty ? "Add your first tier" : "New tier"}
    </Button>
  );
  const actions = (
    <>
      <Button icon={Download} variant="ghost" onClick={() => void exportCatalog()}>
        Export…
      </Button>
      {applyFile}
      <Button icon={Plus} denied={denied} onClick={() => open({ type: "product" })}>
        New product
      </Button>
      {newTier}
    </>
  );

  return (
    <div className="flex h-full min-w-0 flex-col">
      <PageHeader title="Catalog" actions={!empty && actions} />
      {error ? (
        <ErrorState error={error} onRetry={refetch} />
      ) : !catalog ? (
        <Skeleton lines={10} className="p-5" />
      ) : empty ? (
        <EmptyState
          icon={Layers}
          tone="accent"
          title="The catalog is empty"
          action={
            <>
              {newTier}
              {applyFile}
            </>
          }
        >
          A tier is what a customer buys: your product, for a term, with a number of seats. One is enough to issue a
          license.
        </EmptyState>
      ) : (
        <Views catalog={catalog} open={open} />
      )}
      {catalog && task?.type === "tier" && (
        // A key, because a tier's editor can give way to its copy's.
        <TierDialog key={task.copyOf?.key} {...task} catalog={catalog} open={open} onClose={close} />
      )}
      {catalog && task?.type === "product" && (
        <ProductDialog product={task.product} catalog={catalog} onClose={close} />
      )}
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
