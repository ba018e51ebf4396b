import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { LicenseError } from "./error.js";
import type { Memory } from "./offline/token.js";
import type { Lease } from "./lease.js";
import type { Store } from "./store.js";

const CIPHER = "aes-256-gcm";
const IV_BYTES = 12;
const TAG_BYTES = 16;

/** All that outlives the process. It has a lease, a token or neither. */
export interface Saved {
  lease?: Lease;
  /** An offline key's bytes, in base64. */
  token?: string;
  /** Kept when a key is removed, or removing it would undo the rollback checks. */
  memory: Memory;
}

/** Encrypts and authenticates what goes to the store. */
export class Vault {
  readonly #store: Store;
  readonly #key: Buffer;
  #lastText: string | null = null;

  constructor(store: Store, secret: string | Uint8Array, fingerprint: string) {
    if (secret.length < 32) throw new TypeError("The secret needs 32 or more random bytes or characters.");
    this.#store = store;
    // With the fingerprint in the key, a store copied to another installation is of no use there.
    this.#key = Buffer.from(hkdfSync("sha256", secret, fingerprint, "keydesk-store-v1", 32));
  }

  /** Gives what someone else wrote since the last read or write, so a failed write never undoes a newer verdict. */
  async readChange(): Promise<Saved | "unchanged" | "emptied" | "unreadable"> {
    let text;
    try {
      text = (await this.#store.read()) ?? null;
    } catch (cause) {
      throw new LicenseError("store_failed", "The stored license could not be loaded.", { cause });
    }
    if (text === this.#lastText) return "unchanged";
    this.#lastText = text;
    return text === null ? "emptied" : this.#decrypt(text);
  }

  async write(saved: Saved): Promise<void> {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv(CIPHER, this.#key, iv);
    const sealed = [iv, cipher.update(JSON.stringify(saved)), cipher.final(), cipher.getAuthTag()];
    const text = Buffer.concat(sealed).toString("base64");
    try {
      await this.#store.write(text);
    } catch (cause) {
      throw new LicenseError("store_failed", "The license could not be saved.", { cause });
    }
    this.#lastText = text;
  }

  #decrypt(text: string): Saved | "unreadable" {
    try {
      const sealed = Buffer.from(text, "base64");
      const decipher = createDecipheriv(CIPHER, this.#key, sealed.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES });
      decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
      const json = Buffer.concat([decipher.update(sealed.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()]);
      return JSON.parse(json.toString()) as Saved;
    } catch {
      return "unreadable";
    }
  }
}
