import { sha256 } from "../bytes.js";
import { BaseLicense } from "../license.js";
import { draftRequest } from "../offline/request.js";
import type { LicenseOptions as WithSecret } from "../types.js";
import { ed25519, mustHaveEd25519 } from "./ed25519.js";

/** A page can keep nothing from its user, so it is asked for no secret. This one still shows up a damaged store. */
const OPEN_SECRET = "keydesk-browser-store-not-a-secret";

export type LicenseOptions = Omit<WithSecret, "secret">;

/** This browser's license. `status`, `has`, `limit` and `withinLimit` answer from memory. */
export class License extends BaseLicense {
  /**
   * Loads what is stored and starts the background checks. It waits for no network, and fails only on bad options,
   * or with `unsupported` where Web Crypto has no Ed25519.
   */
  static async open(options: LicenseOptions): Promise<License> {
    await mustHaveEd25519();
    return new License({ ...options, secret: OPEN_SECRET }, ed25519).start();
  }

  /** The text of the file that asks the vendor for an offline key for this installation. It holds the license key. */
  async offlineRequest(key: string, productVersion?: string): Promise<string> {
    const draft = draftRequest(key, this.status().machineId, productVersion);
    return draft.text(await sha256(draft.covered));
  }
}
