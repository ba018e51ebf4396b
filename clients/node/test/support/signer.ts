import { generateKeyPairSync, sign } from "node:crypto";

/** A vendor's signing key. The shared vectors show that this format is the one that others write. */
export class Signer {
  readonly #pair = generateKeyPairSync("ed25519");
  readonly publicKey = this.#pair.publicKey.export({ format: "pem", type: "spki" }).toString();

  sign(payload: object, context = ""): string {
    const json = JSON.stringify(payload);
    const signature = sign(null, Buffer.from(context + json), this.#pair.privateKey);
    return `${Buffer.from(json).toString("base64url")}.${signature.toString("base64url")}`;
  }
}
