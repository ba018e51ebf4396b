import { LicenseError } from "./error.js";
import { boolean, count, integer, map, object, optional, string, type Guarded } from "./shape.js";
import { PublicKeys, type Ed25519 } from "./signature.js";
import { SECOND } from "./time.js";
import { Refusal, Transport } from "./transport.js";
import type { LicenseOptions, Usage } from "./types.js";

const isVerdict = object({
  valid: boolean,
  reason: optional(string),
  message: optional(string),
  in_grace: boolean,
  tier: optional(string),
  tier_name: optional(string),
  features: map(boolean),
  limits: map(integer),
  expires_at: optional(string),
  revalidate: optional(count),
  heartbeat: optional(count),
});
const isUsage = object({ used: integer, remaining: integer, limit: integer, per: string, warning: optional(integer) });

export type Verdict = Guarded<typeof isVerdict>;

/** The quota is the last thing checked, so all else passed; and a used-up quota stops only what it meters. */
export function grantsAccess(verdict: Verdict): boolean {
  return verdict.valid || verdict.reason === "usage_limit";
}

/** The licensing routes, asked on behalf of this installation. */
export class Server {
  readonly #transport?: Transport;
  readonly #site: { fingerprint: string; domain?: string };
  readonly #product?: string;

  constructor(options: LicenseOptions, ed25519: Ed25519) {
    const { serverUrl, publicKey, timeout = 10 * SECOND, fingerprint, domain, product } = options;
    if (serverUrl !== undefined)
      this.#transport = new Transport(serverUrl, new PublicKeys(publicKey, ed25519), timeout);
    this.#site = { fingerprint, domain };
    this.#product = product;
  }

  validate(dlid: string): Promise<Verdict> {
    return this.#online().post("validate", { dlid, ...this.#site, product: this.#product }, isVerdict);
  }

  /** Validates a key in use. A floating seat that lapsed while the machine slept is taken again, if one is free. */
  async refresh(dlid: string): Promise<Verdict> {
    const verdict = await this.validate(dlid);
    if (verdict.reason !== "not_activated" || !verdict.heartbeat) return verdict;
    try {
      return await this.#takeSeat(dlid);
    } catch (error) {
      // The refusal stands even if the second request gets no answer.
      return error instanceof Refusal ? { ...verdict, reason: error.code, message: error.message } : verdict;
    }
  }

  async activate(dlid: string): Promise<Verdict> {
    // Activation does not look at the product, and a key for another one must not lose a seat here.
    const before = await this.validate(dlid);
    if (before.reason !== "not_activated") mustGrantAccess(before);
    return mustGrantAccess(await this.#takeSeat(dlid));
  }

  async deactivate(dlid: string): Promise<void> {
    try {
      await this.#online().post("deactivate", { dlid, ...this.#site }, isVerdict);
    } catch (error) {
      // Such as a key that has been replaced: asking again would never free its seat.
      if (!(error instanceof Refusal)) throw error;
    }
  }

  async usage(dlid: string, meter: string, amount: number): Promise<Usage> {
    const request = { dlid, ...this.#site, meter, amount };
    const { used, remaining, limit, per, warning } = await this.#online().post("usage", request, isUsage);
    return { used, remaining, limit, per, warning: warning ?? null };
  }

  #takeSeat(dlid: string): Promise<Verdict> {
    return this.#online().post("activate", { dlid, ...this.#site }, isVerdict);
  }

  #online(): Transport {
    if (!this.#transport) throw new LicenseError("not_configured", "This product takes only offline keys.");
    return this.#transport;
  }
}

export function mustGrantAccess(verdict: Verdict): Verdict {
  if (grantsAccess(verdict)) return verdict;
  throw new Refusal(verdict.reason ?? "invalid", verdict.message ?? "The license key was refused.");
}
