import { queryOptions } from "@tanstack/react-query";
import { commands, type CustomerId, type LicenseId, type Product, type Tier } from "./bindings";

// A catalog file may leave fields out, so their types are optional. The host sends all but these, at their defaults.
type Unset = "stripe" | "renew_url" | "offline" | "heartbeat" | "license_files" | "auto_activate" | "revalidate";
export type FullTier = Required<Omit<Tier, Unset>> & Pick<Tier, Unset>;
export type FullProduct = Required<Product>;
export interface FullCatalog {
  tiers: FullTier[];
  products: FullProduct[];
  licenses: Record<string, number>;
}

/** What more than one screen asks for. */
export const queries = {
  startup: queryOptions({ queryKey: ["startup"], queryFn: commands.startup }),
  syncStatus: queryOptions({ queryKey: ["sync-status"], queryFn: commands.syncStatus }),
  catalog: queryOptions({ queryKey: ["catalog"], queryFn: () => commands.catalog() as Promise<FullCatalog> }),
  settings: queryOptions({ queryKey: ["settings"], queryFn: commands.settings }),
  signingQueue: queryOptions({
    queryKey: ["signing-queue"],
    queryFn: async () => {
      const [requests, stale] = await Promise.all([commands.signingRequests(), commands.signingQueue()]);
      return { requests, stale, count: requests.length + stale.length };
    },
  }),
  customer: (id: CustomerId) => queryOptions({ queryKey: ["customer", id], queryFn: () => commands.customer(id) }),
  customerOrders: (id: CustomerId) =>
    queryOptions({ queryKey: ["customer-orders", id], queryFn: () => commands.customerOrders(id) }),
  license: (id: LicenseId) => queryOptions({ queryKey: ["license", id], queryFn: () => commands.license(id) }),
};
