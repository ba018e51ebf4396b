import { LicenseError } from "./error.js";
import { aged, leaseStanding } from "./lease.js";
import type { Read, Verifier } from "./offline/verifier.js";
import type { Standing } from "./standing.js";
import { HOUR } from "./time.js";
import type { Saved, Vault } from "./vault.js";

const UNREADABLE = "The stored license is damaged or belongs to another installation. Enter the key again.";

/** Keeps the license in memory, and in step with a store that other processes may share. */
export class Keeper {
  #saved: Saved = { memory: {} };
  /** What the saved offline key says. */
  #read?: Read;
  /** Why the store has given nothing. */
  #trouble?: LicenseError;
  #writtenAt = -Infinity;

  constructor(
    private readonly vault: Vault,
    private readonly verifier: Verifier,
    private readonly clock: () => number,
    private readonly report: (error: unknown) => void,
  ) {}

  /** Brought up to the present, since every reading of the clock counts towards noticing a rollback. */
  get saved(): Saved {
    this.standing();
    return this.#saved;
  }

  standing(): Standing {
    const saved = this.#saved;
    if (saved.lease) {
      const now = this.clock();
      saved.lease = aged(saved.lease, now);
      return leaseStanding(saved.lease, now);
    }
    if (this.#read) {
      const { standing, memory } = this.verifier.check(this.#read, this.clock(), saved.memory);
      saved.memory = memory;
      return standing;
    }
    const trouble = this.#trouble;
    return trouble ? { state: "invalid", reason: trouble.code, message: trouble.message } : { state: "unlicensed" };
  }

  /** Takes up what another process wrote. While the store cannot be asked, memory stands. */
  async load(): Promise<void> {
    let change;
    try {
      change = await this.vault.readChange();
    } catch (error) {
      this.#trouble = error as LicenseError;
      this.report(error);
      return;
    }
    if (this.#trouble?.code === "store_failed") this.#trouble = undefined;
    if (change === "unchanged") return;
    await this.#take(typeof change === "string" ? { memory: this.#saved.memory } : change);
    this.#trouble = change === "unreadable" ? new LicenseError("store_unreadable", UNREADABLE) : undefined;
    if (this.#trouble) this.report(this.#trouble);
  }

  /** Rejects if the store does not work, so that no seat changes hands for a change that could not be kept. */
  async mustBeUsable(): Promise<void> {
    if (this.#trouble?.code === "store_failed") throw this.#trouble;
    // What cannot be decrypted may be another installation's, and only a working key replaces it.
    if (!this.#trouble) await this.vault.write(this.saved);
  }

  /** For what the user asks: it happens only if it can be stored. */
  async replace(saved: Saved): Promise<void> {
    await this.vault.write(saved);
    await this.#take(saved);
    this.#trouble = undefined;
    this.#writtenAt = this.clock();
  }

  /** For what the server says: it takes effect at once, and a failed write is tried again by `saveHourly`. */
  async note(change: Partial<Omit<Saved, "token">>): Promise<void> {
    this.#saved = { ...this.saved, ...change };
    this.#writtenAt = -Infinity;
    await this.save();
  }

  /** Stores how far the clock has come. With no key there is nothing to add, and an unreadable store is left as it is. */
  async save(): Promise<void> {
    const saved = this.saved;
    if (this.#trouble || (!saved.lease && saved.token === undefined)) return;
    try {
      await this.vault.write(saved);
      this.#writtenAt = this.clock();
    } catch (error) {
      this.report(error);
    }
  }

  async saveHourly(): Promise<void> {
    if (Math.abs(this.clock() - this.#writtenAt) >= HOUR) await this.save();
  }

  async #take(saved: Saved): Promise<void> {
    this.#read = saved.token === undefined ? undefined : await this.verifier.read(saved.token);
    this.#saved = saved;
  }
}
