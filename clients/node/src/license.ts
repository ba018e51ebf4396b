import { bytesOf, toBase64 } from "./bytes.js";
import { LicenseError } from "./error.js";
import { Keeper } from "./keeper.js";
import { answered, isDue, isSameKey, unanswered, type Lease } from "./lease.js";
import { Verifier } from "./offline/verifier.js";
import { grantsAccess, mustGrantAccess, Server, type Verdict } from "./server.js";
import type { Ed25519 } from "./signature.js";
import { granted, messageOf, statusOf } from "./standing.js";
import { MINUTE, SECOND } from "./time.js";
import { Refusal } from "./transport.js";
import type { LicenseOptions, Status, Usage } from "./types.js";
import { Vault, type Saved } from "./vault.js";

/** All of a license that is the same in Node and in a browser. */
export abstract class BaseLicense {
  readonly #options: LicenseOptions;
  readonly #clock: () => number;
  readonly #server: Server;
  readonly #verifier: Verifier;
  readonly #keeper: Keeper;
  #queue: Promise<unknown> = Promise.resolve();
  #timers: ReturnType<typeof setInterval>[] = [];
  #ticking = false;
  /** The key of a request that may have taken a seat since the last turn, as any can on an `auto_activate` tier. */
  #sent?: string;

  protected constructor(options: LicenseOptions, ed25519: Ed25519) {
    if (typeof options.fingerprint !== "string" || !options.fingerprint.trim()) {
      throw new TypeError("The `fingerprint` option is required, and cannot be empty.");
    }
    this.#options = options;
    this.#clock = options.clock ?? (() => Date.now());
    this.#server = new Server(options, ed25519);
    this.#verifier = new Verifier(options, ed25519);
    this.#keeper = new Keeper(new Vault(options, options.fingerprint), this.#verifier, this.#clock, this.#report);
  }

  protected async start(): Promise<this> {
    await this.#inTurn(() => this.#loadRevocations());
    this.#timers = [
      // One long timer would miss a laptop's sleep, a corrected clock and what other processes store.
      setInterval(this.#tick, MINUTE),
      // A heartbeat can be due twice a minute. Until then this looks only at memory.
      setInterval(() => this.#isDue() && this.#tick(), 5 * SECOND),
    ];
    // A browser's timer is a number.
    for (const timer of this.#timers as { unref?: () => void }[]) timer.unref?.();
    this.#tick();
    return this;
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
    return this.#inTurn(() => this.#enter(trimmed, () => this.#server.activate(trimmed)));
  }

  /** Stores an offline key, given as text or as a `.lic` file's bytes. It rejects one that would not work now. */
  activateOffline(key: string | Uint8Array): Promise<Status> {
    return this.#inTurn(async () => {
      const token = toBase64(bytesOf(key));
      const read = await this.#verifier.read(token);
      const { standing, memory } = this.#verifier.check(read, this.#clock(), this.#keeper.saved.memory);
      if (!granted(standing)) throw new LicenseError(standing.reason ?? standing.state, messageOf(standing));
      await this.#install({ token, memory });
    });
  }

  /**
   * Asks the server now. An outage shows in the status, and does not reject.
   *
   * A `key` other than the stored one replaces it if it passes with no activation, as on a tier with `auto_activate`.
   * If not, this rejects as `activate` does.
   */
  validate(key?: string): Promise<Status> {
    const given = typeof key === "string" ? key.trim() : undefined;
    return this.#inTurn(() =>
      given === undefined || this.#holds(given)
        ? this.#check()
        : this.#enter(given, () => this.#server.validate(given).then(mustGrantAccess)),
    );
  }

  /** Frees the seat and forgets the key. With the server unreachable it rejects, unless `force` gives the seat up. */
  remove({ force = false }: { force?: boolean } = {}): Promise<Status> {
    return this.#inTurn(async () => {
      if (!force) await this.#keeper.mustBeUsable();
      const { lease, memory } = this.#keeper.saved;
      this.#sent = undefined;
      const freeing = lease && this.#server.deactivate(lease.key);
      await (force ? freeing?.catch(this.#report) : freeing);
      await this.#keeper.replace({ memory });
    });
  }

  /**
   * Counts a use on the server. It rejects with `usage_limit`, counting nothing, if that would pass the quota.
   * A negative amount gives some of a `total` meter back.
   */
  async usage(meter: string, amount = 1): Promise<Usage> {
    if (!Number.isSafeInteger(amount)) throw new RangeError("The amount must be a whole number.");
    const key = this.#keeper.saved.lease?.key;
    if (key === undefined) throw new LicenseError("unlicensed", "Counting usage takes an activated license key.");
    try {
      return await this.#server.usage(key, meter, amount);
    } catch (error) {
      if (error instanceof Refusal) await this.#inTurn(() => this.#noteRefusal(key, error));
      throw error;
    } finally {
      this.#sent = key;
    }
  }

  /** Stops the background checks, and waits for work under way. */
  async close(): Promise<void> {
    for (const timer of this.#timers) clearInterval(timer);
    await this.#inTurn(() => this.#keeper.save());
  }

  /** One change at a time, so that a slow check cannot bring back a key that has since been removed. */
  #inTurn(work: () => Promise<void>): Promise<Status> {
    const turn = this.#queue.then(async () => {
      await this.#keeper.load();
      await work();
      await this.#freeIfLetGo();
      return this.status();
    });
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  readonly #tick = (): void => {
    if (this.#ticking) return;
    this.#ticking = true;
    void this.#inTurn(() => (this.#isDue() ? this.#check() : this.#keeper.saveHourly()))
      .catch(this.#report)
      .finally(() => (this.#ticking = false));
  };

  #isDue(): boolean {
    const { lease } = this.#keeper.saved;
    return lease !== undefined && isDue(lease, this.#clock());
  }

  #holds(key: string): boolean {
    const { lease } = this.#keeper.saved;
    return lease !== undefined && isSameKey(lease.key, key);
  }

  async #check(): Promise<void> {
    const key = this.#keeper.saved.lease?.key;
    if (key === undefined) return;
    try {
      const verdict = await this.#server.refresh(key);
      await this.#amend(key, () => answered(key, verdict, this.#clock()));
      if (grantsAccess(verdict)) this.#sent = key;
    } catch (error) {
      this.#report(error);
      await this.#amend(key, (lease) => unanswered(lease, error as LicenseError, this.#clock()));
    }
  }

  /** Stores a key once `ask`, which may take a seat, has passed it. */
  async #enter(key: string, ask: () => Promise<Verdict>): Promise<void> {
    // Giving the seat back is the last resort, since the server frees only so many a day.
    await this.#keeper.mustBeUsable();
    const verdict = await ask().catch(async (error: unknown) => {
      if (error instanceof Refusal) await this.#noteRefusal(key, error);
      throw error;
    });
    try {
      await this.#install({ lease: answered(key, verdict, this.#clock()), memory: this.#keeper.saved.memory });
    } catch (error) {
      await this.#freeUnlessHeld(key);
      throw error;
    }
  }

  /** A request that crossed the key's removal, here or in another process, must not leave its seat taken. */
  async #freeIfLetGo(): Promise<void> {
    const key = this.#sent;
    this.#sent = undefined;
    // An offline key, or a store that cannot be read, may still be using the seat.
    if (key !== undefined && (this.#keeper.saved.lease || this.status().state === "unlicensed")) {
      await this.#freeUnlessHeld(key);
    }
  }

  async #freeUnlessHeld(key: string): Promise<void> {
    if (this.#sent === key) this.#sent = undefined;
    if (!this.#holds(key)) await this.#server.deactivate(key).catch(this.#report);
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
    if (former !== undefined && saved.lease) await this.#freeUnlessHeld(former);
  }

  async #loadRevocations(): Promise<void> {
    const list = this.#options.offline?.revocations;
    if (list === undefined) return;
    const { memory } = this.#keeper.saved;
    try {
      const revocationsSeen = await this.#verifier.loadRevocations(list, memory.revocationsSeen);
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
