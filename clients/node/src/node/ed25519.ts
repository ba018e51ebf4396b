import { createPublicKey, verify } from "node:crypto";
import type { Ed25519 } from "../signature.js";

/** Not through Web Crypto, whose Ed25519 prints a warning in early releases of Node 20 and 22. */
export const ed25519: Ed25519 = (key, message, signature) => {
  const jwk = { kty: "OKP", crv: "Ed25519", x: Buffer.from(key).toString("base64url") };
  return verify(null, message, createPublicKey({ format: "jwk", key: jwk }), signature);
};
