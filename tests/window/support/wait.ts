import { setTimeout as sleep } from "node:timers/promises";

type Truthy<Value> = Exclude<Value, false | null | undefined | "">;

/** Retries until `attempt` gives something truthy. A throw counts as "not yet", and the last one is reported. */
export async function waitFor<Value>(
  what: string,
  attempt: () => Value | Promise<Value>,
  timeout = 20_000,
): Promise<Truthy<Value>> {
  const deadline = Date.now() + timeout;
  for (;;) {
    let reason = "";
    try {
      const value = await attempt();
      if (value) return value as Truthy<Value>;
    } catch (thrown) {
      reason = `: ${String(thrown)}`;
    }
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${what}${reason}`);
    await sleep(75);
  }
}
