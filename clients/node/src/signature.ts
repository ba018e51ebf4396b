import { fromBase64, fromHex, toHex, type Bytes } from "./bytes.js";

const FIELD_PRIME = 2n ** 255n - 19n;
const SPKI_PREFIX = "302a300506032b6570032100";

/** The platform's own check of a signature against the 32 bytes of a public key. */
export type Ed25519 = (key: Bytes, message: Bytes, signature: Bytes) => boolean | Promise<boolean>;

/** The keys that a product trusts. A signature by any of them will do. */
export class PublicKeys {
  readonly #keys: Bytes[];
  readonly #verify: Ed25519;

  constructor(texts: string | readonly string[] | undefined, verify: Ed25519) {
    this.#keys = [texts ?? []].flat().map(publicKey);
    if (this.#keys.length === 0) throw new TypeError("Give at least one public key.");
    this.#verify = verify;
  }

  /** OpenSSL refuses an unreduced scalar, but takes an `R` of small order, which Keydesk's other verifiers do not. */
  async signed(message: Bytes, signature: Bytes): Promise<boolean> {
    if (signature.length !== 64 || hasSmallOrder(signature.subarray(0, 32))) return false;
    for (const key of this.#keys) if (await this.#verify(key, message, signature)) return true;
    return false;
  }
}

function publicKey(text: unknown): Bytes {
  const read = typeof text === "string" ? decode(text) : undefined;
  const isDer = read?.length === 44 && toHex(read).startsWith(SPKI_PREFIX);
  const bytes = isDer ? read.slice(-32) : read;
  if (bytes?.length !== 32) {
    throw new TypeError(
      "This is not an Ed25519 public key. Give its 32 bytes or its DER, in hex or base64, or a PEM block.",
    );
  }
  if (hasSmallOrder(bytes)) throw new TypeError("Anyone could forge signatures for this public key.");
  return bytes;
}

function decode(text: string): Bytes | undefined {
  const pem = /-----BEGIN PUBLIC KEY-----([^-]+)-----END PUBLIC KEY-----/.exec(text)?.[1];
  if (pem !== undefined) return fromBase64(pem);
  const digits = text.replace(/\s/g, "");
  if (/^([\da-f]{2})+$/i.test(digits)) return fromHex(digits);
  return /^[\w+/-]+=?$/.test(digits) ? fromBase64(digits) : undefined;
}

/** Orders 1, 2 and 4 have y = 1, -1 and 0. Order 8 has x² = -y², which turns the curve's equation into the quartic. */
function hasSmallOrder(point: Bytes): boolean {
  const y = BigInt.asUintN(255, BigInt(`0x${toHex(point.slice().reverse())}`));
  const quartic = 121_665n * y ** 4n - 243_332n * y ** 2n + 121_666n;
  return (y * (y - 1n) * (y + 1n) * quartic) % FIELD_PRIME === 0n;
}
