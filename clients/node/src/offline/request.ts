import { bytesOf, toHex } from "../bytes.js";
import { LicenseError } from "../error.js";

const MAX_FIELD_BYTES = 512;

/** A request file that lacks only the SHA-256 of `covered`, which Node gives at once and a browser later. */
export interface Draft {
  covered: string;
  text(sha256: Uint8Array): string;
}

/** What the vendor could not open fails here, before anyone has carried it there. */
export function draftRequest(licenseKey: string, deploymentId: string, productVersion = ""): Draft {
  const key = field("license key", licenseKey);
  const id = field("deployment id", deploymentId);
  const version = productVersion ? field("version", productVersion) : undefined;
  const file = { format: "keydesk-request-v1", license_key: key, deployment_id: id, version };
  return {
    covered: [key, id, version].join("\n"),
    text: (sha256) => `${JSON.stringify({ ...file, checksum: toHex(sha256).slice(0, 16) }, null, 2)}\n`,
  };
}

function field(name: string, given: string): string {
  const value = given.trim();
  if (!value || bytesOf(value).length > MAX_FIELD_BYTES || /\p{Cc}/u.test(value)) {
    throw new LicenseError("bad_request", `The ${name} must be one line of 1 to ${MAX_FIELD_BYTES} bytes.`);
  }
  return value;
}
