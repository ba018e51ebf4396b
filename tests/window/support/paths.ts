import { resolve } from "node:path";

/** A path inside the repository; an absolute one is left as it is. */
export function fromRoot(...parts: string[]): string {
  return resolve(import.meta.dirname, "../../..", ...parts);
}

export const TARGET = fromRoot(process.env.CARGO_TARGET_DIR ?? "target");
export const CLI_BIN = fromRoot(process.env.KEYDESK_BIN ?? `${TARGET}/debug/keydesk`);
export const DESKTOP_BIN = fromRoot(process.env.KEYDESK_DESKTOP_BIN ?? `${TARGET}/debug/keydesk-desktop`);
