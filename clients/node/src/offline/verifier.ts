import { fromBase64 } from "../bytes.js";
import { LicenseError } from "../error.js";
import { PublicKeys, type Ed25519 } from "../signature.js";
import type { Standing } from "../standing.js";
import { CLOCK_TOLERANCE, SECOND } from "../time.js";
import type { LicenseOptions } from "../types.js";
import { NO_REVOCATIONS, readRevocations } from "./revocations.js";
import { judge, readClaims, type Claims, type Memory } from "./token.js";

/** The `exp` of a license that never ends. */
const LIFETIME = 32_472_144_000;

/** An offline key whose signature has been checked. The gates ask on every request, which is too often to do that. */
export type Read = Claims | LicenseError;

/** Judges offline keys for this installation. */
export class Verifier {
  readonly #keys?: PublicKeys;
  readonly #deployment: string;
  readonly #product?: string;
  #revocations = NO_REVOCATIONS;

  constructor({ offline, fingerprint, product }: LicenseOptions, ed25519: Ed25519) {
    if (offline) this.#keys = new PublicKeys(offline.publicKey, ed25519);
    this.#deployment = fingerprint.trim();
    this.#product = product?.toLowerCase();
  }

  /** Puts a list in force, and gives its sequence number. */
  async loadRevocations(list: string | Uint8Array, seen = 0): Promise<number> {
    this.#revocations = await readRevocations(list, this.#trusted(), seen);
    return this.#revocations.sequence;
  }

  /** `token` is the key's bytes in base64. */
  async read(token: string): Promise<Read> {
    try {
      const claims = await readClaims(fromBase64(token), this.#trusted());
      if (!this.#product || claims.products?.some((code) => code.toLowerCase() === this.#product)) return claims;
      return new LicenseError("no_entitlement", "The license key is for another product.");
    } catch (error) {
      if (error instanceof LicenseError) return error;
      throw error;
    }
  }

  check(read: Read, now: number, memory: Memory): { standing: Standing; memory: Memory } {
    if (read instanceof LicenseError) return { standing: invalid(read.code, read.message), memory };

    const judged = judge(read, {
      now: Math.floor(now / SECOND),
      tolerance: CLOCK_TOLERANCE / SECOND,
      deployment: this.#deployment,
      revocations: this.#revocations,
      memory,
    });
    if (judged.state === "invalid") {
      const message =
        "A revocation list was in use but is now missing. Restore it, or get a later one from the vendor.";
      return { standing: invalid("missing_revocations", message), memory };
    }
    const expiresAt = read.exp >= LIFETIME ? null : new Date(read.exp * SECOND);
    const standing: Standing = { state: judged.state, held: read, source: "offline", tierName: read.tier, expiresAt };
    return { standing, memory: judged.memory };
  }

  #trusted(): PublicKeys {
    if (!this.#keys) throw new LicenseError("not_configured", "This product takes no offline keys.");
    return this.#keys;
  }
}

function invalid(reason: string, message: string): Standing {
  return { state: "invalid", reason, message, source: "offline" };
}
