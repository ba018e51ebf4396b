import { createHash } from "node:crypto";
import { networkInterfaces } from "node:os";

/** Leave out any part that can change while the installation stays the same. */
export interface FingerprintParts {
  domain?: string;
  /** See `macAddress`. A container gets a new one each time it is made. */
  mac?: string;
  /** A random id that the product made when it was installed. */
  installId?: string;
  /** Such as PostgreSQL's `system_identifier` or MySQL's `server_uuid`. */
  databaseId?: string;
}

/** A SHA-256 in hex, so that the vendor learns none of the parts. */
export function fingerprint({ domain, mac, installId, databaseId }: FingerprintParts): string {
  const parts = [
    domain?.trim().toLowerCase().replace(/\.$/, ""),
    mac?.toLowerCase().replace(/[\s:.-]/g, ""),
    installId?.trim(),
    databaseId?.trim(),
  ];
  // An empty part is usually a setting that was never made, and would give many installations one seat.
  if (parts.includes("") || parts.every((part) => part === undefined)) {
    throw new TypeError("A fingerprint needs at least one part, and no part can be empty.");
  }
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex");
}

/** This computer's MAC address, whatever order its interfaces come up in; nothing if it has none. */
export function macAddress(): string | undefined {
  const addresses = Object.values(networkInterfaces())
    .flatMap((each) => each ?? [])
    .filter(({ internal, mac }) => !internal && mac !== "00:00:00:00:00:00")
    .map(({ mac }) => mac)
    .sort();
  // Bridges and VPNs come and go. Their addresses are made up, which the second bit of the first byte says.
  return addresses.find((mac) => (parseInt(mac.slice(0, 2), 16) & 2) === 0) ?? addresses[0];
}
