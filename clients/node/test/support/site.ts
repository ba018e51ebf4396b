import { expect, onTestFinished, vi } from "vitest";
import { License, type LicenseError, type LicenseOptions, type Store } from "../../src/index.js";
import { MINUTE } from "../../src/time.js";
import type { Keydesk } from "./keydesk.js";
import { startRelay } from "./relay.js";

/** What a vendor would write over a row of their own database. */
export class MemoryStore implements Store {
  value?: string;
  read = () => Promise.resolve(this.value);
  write = (value: string) => Promise.resolve(void (this.value = value));
}

/** One installation, with a clock that moves only when told. Each `open` is a new process on the same store. */
export function installation(usual: Partial<LicenseOptions> = {}, now = Date.now()) {
  const clock = { now };
  const store = new MemoryStore();
  const errors: LicenseError[] = [];
  const open = async (options: Partial<LicenseOptions> = {}) => {
    const license = await License.open({
      fingerprint: "machine-a",
      store,
      secret: "a secret that is long enough to use",
      fallback: { tier: "community", features: { projects: true }, limits: { users: 3, files: 10 } },
      clock: () => clock.now,
      onError: (error) => errors.push(error),
      ...usual,
      ...options,
    });
    onTestFinished(() => license.close());
    return license;
  };
  return { clock, store, errors, open };
}

/** An installation that reaches the server through a relay, and has not been activated. */
export async function site(keydesk: Keydesk, options: Partial<LicenseOptions> = {}) {
  const relay = await startRelay(keydesk.url);
  const made = installation({ serverUrl: relay.url, publicKey: keydesk.publicKey, product: "board", ...options });
  return { ...made, relay, license: await made.open() };
}

export async function activatedSite(keydesk: Keydesk, tier: object = {}) {
  const issued = await keydesk.issue(tier);
  const made = await site(keydesk);
  await made.license.activate(issued.key);
  return { ...made, issued };
}

/** Runs faked timers on. An empty offline key is refused in its turn, so by then the background work is done. */
export async function tick(license: License, time = MINUTE) {
  vi.advanceTimersByTime(time);
  await expect(license.activateOffline("")).rejects.toThrow();
}
