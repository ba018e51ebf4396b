import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { Boxes, Webhook } from "lucide-react";
import { Tabs } from "radix-ui";
import { useState } from "react";
import { queries, serverQueries, type FullProduct, type Release } from "@/api";
import { Button } from "@/components/Button";
import { EmptyState } from "@/components/EmptyState";
import { FromServer, RefreshButton } from "@/components/FromServer";
import { PageHeader } from "@/components/PageHeader";
import { Truncate } from "@/components/Truncate";
import { useDenied } from "@/shell/workspace";
import { PluginButton } from "./PluginButton";
import { ProductReleases } from "./ProductReleases";
import { WebhookDialog } from "./WebhookDialog";

export function ServerReleases() {
  const releases = useQuery(serverQueries.releases);
  const products = useQuery(queries.catalog).data?.products;
  const denied = useDenied("administer");
  const [hooking, setHooking] = useState(false);
  const closeWebhook = () => {
    setHooking(false);
    void releases.refetch();
  };
  const actions = (
    <>
      <RefreshButton query={releases} />
      <Button icon={Webhook} denied={denied} disabled={!releases.data} onClick={() => setHooking(true)}>
        Gitea webhook…
      </Button>
      <PluginButton />
    </>
  );
  return (
    <>
      <PageHeader title="Releases" actions={actions} />
      <div className={releases.isSuccess ? "flex min-h-0 flex-1" : "flex flex-1 flex-col p-5"}>
        <FromServer what="Releases" query={releases} lines={8}>
          {({ all, publicUrl }) => products && <ByProduct server={publicUrl} products={products} releases={all} />}
        </FromServer>
      </div>
      {hooking && releases.data && <WebhookDialog server={releases.data.publicUrl} onClose={closeWebhook} />}
    </>
  );
}

function ByProduct({ server, products, releases }: { server: string; products: FullProduct[]; releases: Release[] }) {
  const listed = products
    .map((product) => ({ product, own: releases.filter((release) => release.product === product.code) }))
    .filter(({ product, own }) => !product.archived || own.length > 0);
  const first = listed.find(({ own }) => own.length > 0) ?? listed[0];
  if (!first) {
    return (
      <EmptyState icon={Boxes} title="No products yet">
        A release is a version of a product.{" "}
        <Link to="/catalog" className="link">
          Add one to the catalog
        </Link>{" "}
        first.
      </EmptyState>
    );
  }
  return (
    <Tabs.Root orientation="vertical" defaultValue={first.product.code} className="flex min-w-0 flex-1">
      <Tabs.List aria-label="Products" className="flex w-52 shrink-0 flex-col gap-px overflow-y-auto border-r p-2">
        {listed.map(({ product, own }) => (
          <Tabs.Trigger
            key={product.code}
            value={product.code}
            className="flex h-8 shrink-0 items-center justify-between gap-2 rounded-md px-3 text-left -outline-offset-2 hover:bg-subtle aria-selected:bg-accent-soft aria-selected:font-medium"
          >
            <Truncate>{product.name}</Truncate>{" "}
            <span className="max-w-20 shrink-0 truncate text-xs text-muted tabular-nums">
              {own.find(({ withdrawn }) => !withdrawn)?.version}
            </span>
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      {listed.map(({ product, own }) => (
        <Tabs.Content
          key={product.code}
          value={product.code}
          className="relative min-w-0 flex-1 overflow-y-auto p-5 pt-4 -outline-offset-2"
        >
          <ProductReleases server={server} product={product} releases={own} />
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}
