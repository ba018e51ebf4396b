import { createPublicKey, verify, type KeyObject } from "node:crypto";

const FIELD_PRIME = 2n ** 255n - 19n;
const SPKI_PREFIX = "302a300506032b6570032100";

export function publicKeys(texts: string | readonly string[]): KeyObject[] {
  const keys = [texts].flat().map(publicKey);
  if (keys.length === 0) throw new TypeError("Give at least one public key.");
  return keys;
}

/** OpenSSL refuses an unreduced scalar, but takes an `R` of small order, which Keydesk's other verifiers do not. */
export function isSigned(keys: readonly KeyObject[], message: Uint8Array, signature: Uint8Array): boolean {
  if (signature.length !== 64 || hasSmallOrder(signature.subarray(0, 32))) return false;
  return keys.some((key) => verify(null, message, key, signature));
}

function publicKey(text: string): KeyObject {
  const bytes = keyBytes(text.trim());
  if (bytes?.length !== 32) {
    throw new TypeError("This is not an Ed25519 public key. Give its 32 bytes in hex or base64, or a PEM block.");
  }
  if (hasSmallOrder(bytes)) throw new TypeError("Anyone could forge signatures for this public key.");
  return createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x: bytes.toString("base64url") } });
}

function keyBytes(text: string): Buffer | undefined {
  if (/^[\da-f]{64}$/i.test(text)) return Buffer.from(text, "hex");
  if (/^[\w+/-]{43}=?$/.test(text)) return Buffer.from(text, "base64");
  const pem = /-----BEGIN PUBLIC KEY-----([^-]+)-----END PUBLIC KEY-----/.exec(text)?.[1];
  const der = Buffer.from(pem ?? "", "base64");
  return der.toString("hex").startsWith(SPKI_PREFIX) ? der.subarray(SPKI_PREFIX.length / 2) : undefined;
}

/** Orders 1, 2 and 4 have y = 1, -1 and 0. Order 8 has x² = -y², which turns the curve's equation into the quartic. */
function hasSmallOrder(point: Uint8Array): boolean {
  const y = BigInt.asUintN(255, BigInt(`0x${Buffer.from(point).reverse().toString("hex")}`));
  const quartic = 121_665n * y ** 4n - 243_332n * y ** 2n + 121_666n;
  return (y * (y - 1n) * (y + 1n) * quartic) % FIELD_PRIME === 0n;
}
