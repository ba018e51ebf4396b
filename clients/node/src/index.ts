export { LicenseError } from "./error.js";
export { fingerprint, macAddress, type FingerprintParts } from "./fingerprint.js";
export { License } from "./license.js";
export { requireFeature, requireLimit, type Middleware, type Upgrade } from "./middleware.js";
export { fileStore, type Store } from "./store.js";
export type { Entitlements, LicenseOptions, State, Status, Usage } from "./types.js";
