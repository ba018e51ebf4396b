export { LicenseError } from "./error.js";
export { fingerprint, macAddress, type FingerprintParts } from "./node/fingerprint.js";
export { License } from "./node/license.js";
export { requireFeature, requireLimit, type Middleware, type Upgrade } from "./node/middleware.js";
export { fileStore } from "./node/store.js";
export type { Entitlements, LicenseOptions, State, Status, Store, Usage } from "./types.js";
