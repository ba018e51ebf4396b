import { fromHex, type Bytes } from "../bytes.js";
import { LicenseError } from "../error.js";
import type { Ed25519 } from "../signature.js";

/** The curve's base point, which is a public key in any browser that has Ed25519. */
const ANY_KEY = "58".padEnd(64, "6");

const importKey = (key: Bytes) => crypto.subtle.importKey("raw", key, "Ed25519", false, ["verify"]);

/** Found out at the start, or every signature would look forged. */
export async function mustHaveEd25519(): Promise<void> {
  try {
    await importKey(fromHex(ANY_KEY));
  } catch (cause) {
    const advice = "subtle" in crypto ? "Update the browser." : "Open this page over https.";
    throw new LicenseError("unsupported", `This browser cannot check a license here. ${advice}`, { cause });
  }
}

export const ed25519: Ed25519 = async (key, message, signature) => {
  // A browser may refuse to import bytes that are no point on the curve. Nothing is signed by those.
  const imported = await importKey(key).catch(() => undefined);
  return imported !== undefined && crypto.subtle.verify("Ed25519", imported, signature, message);
};
