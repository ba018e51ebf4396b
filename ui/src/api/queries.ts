import { queryOptions } from "@tanstack/react-query";
import { commands, type CustomerId, type LicenseId, type Product, type Tier } from "./bindings";

// A catalog file may leave fields out, so their types are optional; the host always sends them all.
export type FullTier = Required<Tier>;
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
  signingQueue: queryOptions({ queryKey: ["signing-queue"], queryFn: commands.signingQueue }),
  customer: (id: CustomerId) => queryOptions({ queryKey: ["customer", id], queryFn: () => commands.customer(id) }),
  license: (id: LicenseId) => queryOptions({ queryKey: ["license", id], queryFn: () => commands.license(id) }),
};
