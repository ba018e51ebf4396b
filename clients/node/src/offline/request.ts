import { createHash } from "node:crypto";
import { LicenseError } from "../error.js";

const MAX_FIELD_BYTES = 512;

/** The text of a request file. What the vendor could not open fails here, before anyone has carried it there. */
export function requestFile(licenseKey: string, deploymentId: string, productVersion = ""): string {
  const key = field("license key", licenseKey);
  const id = field("deployment id", deploymentId);
  const version = productVersion ? field("version", productVersion) : undefined;
  const checksum = createHash("sha256").update([key, id, version].join("\n")).digest("hex").slice(0, 16);
  const file = { format: "keydesk-request-v1", license_key: key, deployment_id: id, version, checksum };
  return `${JSON.stringify(file, null, 2)}\n`;
}

function field(name: string, given: string): string {
  const value = given.trim();
  if (!value || Buffer.byteLength(value) > MAX_FIELD_BYTES || /\p{Cc}/u.test(value)) {
    throw new LicenseError("bad_request", `The ${name} must be one line of 1 to ${MAX_FIELD_BYTES} bytes.`);
  }
  return value;
}
