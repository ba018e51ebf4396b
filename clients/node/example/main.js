import { fileStore, fingerprint, License } from "@keydesk/client";
import { randomBytes } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { app } from "./app.js";

const { values: flags } = parseArgs({
  options: {
    server: { type: "string", default: "http://127.0.0.1:8787" },
    "public-key": { type: "string" },
    data: { type: "string", default: ".example" },
    port: { type: "string", default: "3000" },
  },
});
if (!flags["public-key"]) {
  console.error("Usage: npm run example -- --public-key HEX [--server URL] [--data DIR] [--port N]");
  process.exit(2);
}

/**
 * A real product has both values from its installer, and keeps the secret apart from the stored license.
 * @param {string} name
 */
async function madeOnce(name) {
  const path = join(flags.data, name);
  await mkdir(flags.data, { recursive: true });
  await writeFile(path, randomBytes(32).toString("hex"), { flag: "wx", mode: 0o600 }).catch(
    (/** @type {unknown} */ error) => {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
    },
  );
  return readFile(path, "utf8");
}

const license = await License.open({
  serverUrl: flags.server,
  publicKey: flags["public-key"],
  fingerprint: fingerprint({ installId: await madeOnce("install-id") }),
  store: fileStore(join(flags.data, "license")),
  secret: await madeOnce("secret"),
  fallback: { tier: "community", features: { projects: true } },
  onError: (error) => console.warn(error.message),
});

// There is no login here, so only this computer may connect. A real product shows the page to its admins.
const server = createServer(app(license)).listen(Number(flags.port), "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`Open http://127.0.0.1:${port}`);
});
