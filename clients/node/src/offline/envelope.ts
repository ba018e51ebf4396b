import { bytesOf, concat, fromBase64, toBase64, toHex, type Bytes } from "../bytes.js";
import { LicenseError } from "../error.js";
import type { PublicKeys } from "../signature.js";

/** Padding, and what editors and mail programs add. This is safe: the signature covers the decoded bytes. */
const NOISE = /[=\p{White_Space}\u00AD\u200B-\u200F\u202A-\u202E\u2060-\u2069\uFEFF><"'`«»\u2018-\u201F]/gu;

export interface Kind {
  maxBytes: number;
  /** Signed ahead of the payload, so that one kind of file never passes for another. */
  context: string;
}

/** Reads `payload.signature`, and gives the payload only if a trusted key signed it. */
export async function openEnvelope(input: string | Uint8Array, keys: PublicKeys, kind: Kind): Promise<Bytes> {
  const bytes = bytesOf(input);
  if (bytes.length > kind.maxBytes) {
    throw new LicenseError("too_large", "The input is too large. Check that it is the right file.");
  }
  const text = decode(bytes).replace(NOISE, "").replaceAll("-", "+").replaceAll("_", "/");
  if (!text) throw new LicenseError("empty", "No license data was found. Paste or load what the vendor sent.");

  const parts = text.split(".", 3).map(fromExactBase64);
  const [payload, signature] = parts;
  if (parts.length !== 2 || !payload?.length || signature?.length !== 64) {
    throw new LicenseError("malformed", "The license data is damaged. Copy all of it again, with nothing around it.");
  }
  if (!(await keys.signed(concat([bytesOf(kind.context), payload]), signature))) {
    throw new LicenseError(
      "bad_signature",
      "The license data was altered, or signed with a key that this product does not trust. Ask the vendor for a new copy.",
    );
  }
  return payload;
}

function decode(bytes: Bytes): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw new LicenseError("not_text", "The input is not UTF-8 or UTF-16 text. Check that it is the right file.");
  }
}

function encodingOf(bytes: Bytes): string {
  const mark = toHex(bytes.subarray(0, 3));
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";
  // The format is ASCII and holds no NUL, so a zero is the high half of a UTF-16 unit.
  const zero = bytes.indexOf(0);
  if (mark === "efbbbf" || zero < 0) return "utf-8";
  return zero % 2 === 1 ? "utf-16le" : "utf-16be";
}

/** Only encoding again shows stray characters and bits. */
function fromExactBase64(text: string): Bytes | undefined {
  const bytes = fromBase64(text);
  return toBase64(bytes).replaceAll("=", "") === text ? bytes : undefined;
}
