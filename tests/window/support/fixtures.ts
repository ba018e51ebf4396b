import { join } from "node:path";
import { test as base } from "vitest";
import { TARGET } from "./paths";
import { Session, type SessionOptions } from "./session";

interface Fixtures {
  /** A private desktop with an unlocked keyring, removed after the test. */
  session: Session;
  /** Starts another: a colleague's computer, or one whose keyring is locked or absent. */
  newSession: (options?: SessionOptions) => Promise<Session>;
}

export const test = base.extend<Fixtures>({
  newSession: async ({ task }, use) => {
    const sessions: Session[] = [];
    await use(async (options) => {
      const session = await Session.start(options);
      sessions.push(session);
      return session;
    });
    if (task.result?.state === "fail") await reportFailure(task.name, sessions);
    for (const session of sessions) await session.stop();
  },
  session: async ({ newSession }, use) => use(await newSession()),
});

async function reportFailure(name: string, sessions: Session[]): Promise<void> {
  for (const [index, app] of sessions.flatMap((session) => session.apps).entries()) {
    const path = join(TARGET, "window-failures", `${name.replace(/\W+/g, "-").slice(0, 100)}-${index + 1}.png`);
    const picture = await app.screenshot(path).then(
      () => path,
      () => "none, the window has closed",
    );
    console.error(`Screenshot: ${picture}\n${app.log}`);
  }
}
