import { LicenseError } from "./error.js";
import { Keeper } from "./keeper.js";
import { answered, isDue, isSameKey, unanswered, type Lease } from "./lease.js";
import { requestFile } from "./offline/request.js";
import { Verifier } from "./offline/verifier.js";
import { Server } from "./server.js";
import { granted, messageOf, statusOf } from "./standing.js";
import { MINUTE } from "./time.js";
import { Refusal } from "./transport.js";
import type { LicenseOptions, Status, Usage } from "./types.js";
import { Vault, type Saved } from "./vault.js";

/** This installation's license. `status`, `has`, `limit` and `withinLimit` answer from memory. */
export class License {
  readonly #options: LicenseOptions;
  readonly #clock: () => number;
  readonly #server: Server;
  readonly #verifier: Verifier;
  readonly #keeper: Keeper;
  #queue: Promise<unknown> = Promise.resolve();
  #timer?: NodeJS.Timeout;
  #ticking = false;

  private constructor(options: LicenseOptions) {
    if (!options.fingerprint.trim()) throw new TypeError("The fingerprint cannot be empty.");
    this.#options = options;
    this.#clock = options.clock ?? (() => Date.now());
    this.#server = new Server(options);
    this.#verifier = new Verifier(options);
    const vault = new Vault(options.store, options.secret, options.fingerprint);
    this.#keeper = new Keeper(vault, this.#verifier, this.#clock, this.#report);
  }

  /** Loads what is stored and starts the background checks. It waits for no network, and fails only on bad options. */
  static async open(options: LicenseOptions): Promise<License> {
    const license = new License(options);
    await license.#inTurn(() => license.#loadRevocations());
    // One long timer would miss a laptop's sleep, a corrected clock and what other processes store.
    license.#timer = setInterval(license.#tick, MINUTE).unref();
    license.#tick();
    return license;
  }

  status(): Status {
    return statusOf(this.#keeper.standing(), this.#options.fallback?.tier ?? "", this.#options.fingerprint);
  }

  has(feature: string): boolean {
    const held = granted(this.#keeper.standing());
    return own(held?.features, feature) ?? own(this.#options.fallback?.features, feature) ?? false;
  }

  /** -1 is unlimited; undefined if neither the license nor the fallback sets it. */
  limit(name: string): number | undefined {
    return own(granted(this.#keeper.standing())?.limits, name) ?? own(this.#options.fallback?.limits, name);
  }

  /** Whether `total` is allowed: before adding one, pass the present count plus one. A limit not set allows nothing. */
  withinLimit(name: string, total: number): boolean {
    const limit = this.limit(name);
    return limit !== undefined && (limit === -1 || total <= limit);
  }

  /** Takes a seat and stores the key. If it rejects, the key that was there stays. */
  activate(key: string): Promise<Status> {
    const trimmed = key.trim();
    return this.#inTurn(async () => {
      const verdict = await this.#server.activate(trimmed).catch(async (error: unknown) => {
        if (error instanceof Refusal) await this.#noteRefusal(trimmed, error);
        throw error;
      });
      await this.#install({ lease: answered(trimmed, verdict, this.#clock()), memory: this.#keeper.saved.memory });
    });
  }

  /** Stores an offline key, given as text or as a `.lic` file's bytes. It rejects one that would not work now. */
  activateOffline(key: string | Uint8Array): Promise<Status> {
    return this.#inTurn(async () => {
      const token = Buffer.from(key).toString("base64");
      const { standing, memory } = this.#verifier.check(token, this.#clock(), this.#keeper.saved.memory);
      if (!granted(standing)) throw new LicenseError(standing.reason ?? standing.state, messageOf(standing));
      await this.#install({ token, memory });
    });
  }

  /** The text of the file that asks the vendor for an offline key for this installation. It holds the license key. */
  offlineRequest(key: string, productVersion?: string): string {
    return requestFile(key, this.#options.fingerprint, productVersion);
  }

  /** Asks the server now. An outage shows in the status, and does not reject. */
  validate(): Promise<Status> {
    return this.#inTurn(() => this.#check());
  }

  /** Frees the seat and forgets the key. With the server unreachable it rejects, unless `force` gives the seat up. */
  remove({ force = false }: { force?: boolean } = {}): Promise<Status> {
    return this.#inTurn(async () => {
      const { lease, memory } = this.#keeper.saved;
      const freeing = lease && this.#server.deactivate(lease.key);
      await (force ? freeing?.catch(this.#report) : freeing);
      await this.#keeper.replace({ memory });
    });
  }

  /** Counts a use on the server. It rejects with `usage_limit`, counting nothing, if that would pass the quota. */
  async usage(meter: string, amount = 1): Promise<Usage> {
    if (!Number.isSafeInteger(amount) || amount < 0) throw new RangeError("The amount is a whole number, 0 or more.");
    const key = this.#keeper.saved.lease?.key;
    if (key === undefined) throw new LicenseError("unlicensed", "Counting usage takes an activated license key.");
    try {
      return await this.#server.usage(key, meter, amount);
    } catch (error) {
      if (error instanceof Refusal) await this.#inTurn(() => this.#noteRefusal(key, error));
      throw error;
    }
  }

  /** Stops the background checks, and waits for work under way. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#inTurn(() => this.#keeper.save());
  }

  /** One change at a time, so that a slow check cannot bring back a key that has since been removed. */
  #inTurn(work: () => Promise<void>): Promise<Status> {
    const turn = this.#queue.then(async () => {
      await this.#keeper.load();
      await work();
      return this.status();
    });
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  readonly #tick = (): void => {
    if (this.#ticking) return;
    this.#ticking = true;
    const work = () => {
      const { lease } = this.#keeper.saved;
      return lease && isDue(lease, this.#clock()) ? this.#check() : this.#keeper.saveHourly();
    };
    void this.#inTurn(work)
      .catch(this.#report)
      .finally(() => (this.#ticking = false));
  };

  async #check(): Promise<void> {
    const key = this.#keeper.saved.lease?.key;
    if (key === undefined) return;
    try {
      const verdict = await this.#server.validate(key);
      await this.#amend(key, () => answered(key, verdict, this.#clock()));
    } catch (error) {
      this.#report(error);
      await this.#amend(key, (lease) => unanswered(lease, (error as Error).message, this.#clock()));
    }
  }

  #noteRefusal(key: string, { code, message }: Refusal): Promise<void> {
    return this.#amend(key, (lease) =>
      answered(lease.key, { ...lease.verdict, valid: false, reason: code, message }, this.#clock()),
    );
  }

  /** Another process may have removed or replaced the key while the server was being asked. */
  async #amend(key: string, change: (lease: Lease) => Lease): Promise<void> {
    await this.#keeper.load();
    const { lease } = this.#keeper.saved;
    if (lease?.key === key) await this.#keeper.note({ lease: change(lease) });
  }

  async #install(saved: Saved): Promise<void> {
    const former = this.#keeper.saved.lease?.key;
    await this.#keeper.replace(saved);
    // An offline key may be for the same license, whose seat this installation then still uses.
    if (former !== undefined && saved.lease && !isSameKey(former, saved.lease.key)) {
      await this.#server.deactivate(former).catch(this.#report);
    }
  }

  async #loadRevocations(): Promise<void> {
    const list = this.#options.offline?.revocations;
    if (list === undefined) return;
    const { memory } = this.#keeper.saved;
    try {
      const revocationsSeen = this.#verifier.loadRevocations(list, memory.revocationsSeen);
      await this.#keeper.note({ memory: { ...memory, revocationsSeen } });
    } catch (error) {
      this.#report(error);
    }
  }

  readonly #report = (cause: unknown): void => {
    const error =
      cause instanceof LicenseError ? cause : new LicenseError("internal", "The license check failed.", { cause });
    try {
      this.#options.onError?.(error);
    } catch {
      // A broken logger must not stop the product, nor the checks.
    }
  };
}

/** A name such as `constructor` must not be found on the prototype. */
function own<T>(values: Record<string, T> | undefined, name: string): T | undefined {
  return values && Object.hasOwn(values, name) ? values[name] : undefined;
}
