import type { KeyObject } from "node:crypto";
import { LicenseError } from "../error.js";
import { publicKeys } from "../signature.js";
import type { Standing } from "../standing.js";
import { CLOCK_TOLERANCE, SECOND } from "../time.js";
import type { LicenseOptions } from "../types.js";
import { NO_REVOCATIONS, readRevocations } from "./revocations.js";
import { judge, readClaims, type Claims, type Memory } from "./token.js";

/** The `exp` of a license that never ends. */
const LIFETIME = 32_472_144_000;

/** Judges offline keys for this installation. */
export class Verifier {
  readonly #keys: KeyObject[];
  readonly #deployment: string;
  readonly #product?: string;
  #revocations = NO_REVOCATIONS;
  /** The gates ask on every request, which is too often to check a signature. */
  #last?: { token: string; read: Claims | LicenseError };

  constructor({ offline, fingerprint, product }: LicenseOptions) {
    this.#keys = offline ? publicKeys(offline.publicKey) : [];
    this.#deployment = fingerprint.trim();
    this.#product = product?.toLowerCase();
  }

  /** Puts a list in force, and gives its sequence number. */
  loadRevocations(list: string | Uint8Array, seen = 0): number {
    this.#revocations = readRevocations(list, this.#keys, seen);
    return this.#revocations.sequence;
  }

  /** `token` is the key's bytes in base64. */
  check(token: string, now: number, memory: Memory): { standing: Standing; memory: Memory } {
    if (this.#last?.token !== token) this.#last = { token, read: this.#read(token) };
    const { read } = this.#last;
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

  #read(token: string): Claims | LicenseError {
    if (this.#keys.length === 0) return new LicenseError("not_configured", "This product takes no offline keys.");
    try {
      const claims = readClaims(Buffer.from(token, "base64"), this.#keys);
      if (!this.#product || claims.products?.some((code) => code.toLowerCase() === this.#product)) return claims;
      return new LicenseError("no_entitlement", "The license key is for another product.");
    } catch (error) {
      if (error instanceof LicenseError) return error;
      throw error;
    }
  }
}

function invalid(reason: string, message: string): Standing {
  return { state: "invalid", reason, message, source: "offline" };
}
