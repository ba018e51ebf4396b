import { createHash } from "node:crypto";
import { BaseLicense } from "../license.js";
import { draftRequest } from "../offline/request.js";
import type { LicenseOptions } from "../types.js";
import { ed25519 } from "./ed25519.js";

/** This installation's license. `status`, `has`, `limit` and `withinLimit` answer from memory. */
export class License extends BaseLicense {
  /** Loads what is stored and starts the background checks. It waits for no network, and fails only on bad options. */
  static async open(options: LicenseOptions): Promise<License> {
    return new License(options, ed25519).start();
  }

  /** The text of the file that asks the vendor for an offline key for this installation. It holds the license key. */
  offlineRequest(key: string, productVersion?: string): string {
    const draft = draftRequest(key, this.status().machineId, productVersion);
    return draft.text(createHash("sha256").update(draft.covered).digest());
  }
}
