import { bytesOf, concat, fromBase64, randomBytes, toBase64 } from "./bytes.js";
import { LicenseError } from "./error.js";
import type { Memory } from "./offline/token.js";
import type { Lease } from "./lease.js";
import type { LicenseOptions, Store } from "./types.js";

const CIPHER = "AES-GCM";
const IV_BYTES = 12;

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
  readonly #key: ReturnType<typeof storeKey>;
  #lastText: string | null = null;

  constructor({ store, secret }: Partial<LicenseOptions>, fingerprint: string) {
    if (typeof store?.read !== "function") {
      throw new TypeError("The `store` option is required: an object with `read` and `write`.");
    }
    // Working on without one would let anyone write a verdict, and lose the license on the day that it is set.
    if (!(typeof secret === "string" || ArrayBuffer.isView(secret)) || secret.length < 32) {
      throw new TypeError("The `secret` option is required, and needs 32 or more random bytes or characters.");
    }
    this.#store = store;
    this.#key = storeKey(secret, fingerprint);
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
    const plain = bytesOf(JSON.stringify(saved));
    const sealed = await crypto.subtle.encrypt({ name: CIPHER, iv }, await this.#key, plain);
    const text = toBase64(concat([iv, new Uint8Array(sealed)]));
    try {
      await this.#store.write(text);
    } catch (cause) {
      throw new LicenseError("store_failed", "The license could not be saved.", { cause });
    }
    this.#lastText = text;
  }

  async #decrypt(text: string): Promise<Saved | "unreadable"> {
    try {
      const sealed = fromBase64(text);
      const cipher = { name: CIPHER, iv: sealed.subarray(0, IV_BYTES) };
      const json = await crypto.subtle.decrypt(cipher, await this.#key, sealed.subarray(IV_BYTES));
      return JSON.parse(new TextDecoder().decode(json)) as Saved;
    } catch {
      return "unreadable";
    }
  }
}

/** With the fingerprint in the key, a store copied to another installation is of no use there. */
async function storeKey(secret: string | Uint8Array, fingerprint: string) {
  const material = await crypto.subtle.importKey("raw", bytesOf(secret), "HKDF", false, ["deriveKey"]);
  const hkdf = { name: "HKDF", hash: "SHA-256", salt: bytesOf(fingerprint), info: bytesOf("keydesk-store-v1") };
  return crypto.subtle.deriveKey(hkdf, material, { name: CIPHER, length: 256 }, false, ["encrypt", "decrypt"]);
}
