export { LicenseError } from "../error.js";
export type { Entitlements, State, Status, Store, Usage } from "../types.js";
export { License, type LicenseOptions } from "./license.js";
export { localStore } from "./store.js";
