/** The only way to the host. A failed command rejects with a `Failure`. */
export { commands as api, NEW_TIER, ROLES, UNUSUAL_DECIMALS } from "./bindings";
export type * from "./bindings";
export { useFileDrop, useMenu, useUpgrading, useWorkspaceEvents } from "./events";
export { runJob, useJob } from "./job";
export { queries, type FullCatalog, type FullProduct, type FullTier } from "./queries";
export { serverQueries, useServer, useStoreAnswer } from "./server";
