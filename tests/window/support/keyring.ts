import { Daemon } from "./daemon";
import type { Session } from "./session";

const SERVICE = "org.freedesktop.secrets";
const LOGIN = "/org/freedesktop/secrets/collection/login";

/** A real GNOME Keyring on the session's private bus. Its secrets last as long as the session. */
export class Keyring {
  private daemon?: Daemon;

  constructor(private readonly session: Session) {}

  /** Starts it unlocked. With no prompt to type a password into, this is also how a locked one is unlocked. */
  async start(): Promise<void> {
    await this.stop();
    const args = ["--foreground", "--unlock", "--components=secrets"];
    this.daemon = new Daemon("gnome-keyring-daemon", args, this.session.env, "test password");
    await this.daemon.ready(async () => !(await this.isLocked()));
  }

  async stop(): Promise<void> {
    await this.daemon?.stop();
  }

  /** Leaves every call unanswered until `resume`, as a keyring does while its prompt waits. */
  pause(): void {
    this.daemon?.signal("SIGSTOP");
  }

  resume(): void {
    this.daemon?.signal("SIGCONT");
  }

  async lock(): Promise<void> {
    await this.call("/org/freedesktop/secrets", "org.freedesktop.Secret.Service.Lock", `array:objpath:${LOGIN}`);
  }

  /**
   * Asking to unlock names the collection only if it needs no prompt. Reading its `Locked` property instead can crash
   * GNOME Keyring, when that is a connection's first message.
   */
  async isLocked(): Promise<boolean> {
    const unlock = ["org.freedesktop.Secret.Service.Unlock", `array:objpath:${LOGIN}`];
    return !(await this.call("/org/freedesktop/secrets", ...unlock)).includes(LOGIN);
  }

  private call(...message: string[]): Promise<string> {
    return this.session.exec("dbus-send", "--session", "--print-reply", `--dest=${SERVICE}`, ...message);
  }
}
