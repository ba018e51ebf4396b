import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { App, type LaunchOptions } from "./app";
import { Cli } from "./cli";
import { Daemon } from "./daemon";
import { Keyring } from "./keyring";
import { Server } from "./server";

export interface SessionOptions {
  keyring?: "unlocked" | "locked" | "absent";
}

/** One person's computer: a display, a session bus, a keyring and a home folder that nothing else shares. */
export class Session {
  readonly root = mkdtempSync(join(tmpdir(), "keydesk-"));
  /** The workspace that the window and the CLI use unless told otherwise. */
  readonly home = this.path("workspace");
  readonly keyring = new Keyring(this);
  readonly apps: App[] = [];
  // Built from nothing, so that no test can reach the developer's own display, keyring or workspace.
  readonly env: NodeJS.ProcessEnv = {
    PATH: process.env.PATH,
    LANG: "C.UTF-8",
    HOME: this.folder("home"),
    XDG_DATA_HOME: this.folder("data"),
    XDG_CONFIG_HOME: this.folder("config"),
    XDG_CACHE_HOME: this.folder("cache"),
    XDG_RUNTIME_DIR: this.folder("run"),
    GSETTINGS_BACKEND: "memory",
    NO_AT_BRIDGE: "1",
    // Xvfb has no GPU, and emulating one is slower than painting directly.
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
    RUST_BACKTRACE: "1",
    KEYDESK_HOME: this.home,
  };
  private readonly started: { stop(): Promise<void> }[] = [];

  static async start({ keyring = "unlocked" }: SessionOptions = {}): Promise<Session> {
    const session = new Session();
    try {
      await session.startDesktop();
      if (keyring !== "absent") await session.keyring.start();
      if (keyring === "locked") await session.keyring.lock();
      return session;
    } catch (error) {
      await session.stop();
      throw error;
    }
  }

  async launch(options: LaunchOptions = {}): Promise<App> {
    const app = this.own(new App(this, options));
    this.apps.push(app);
    await app.start();
    return app;
  }

  cli(home = this.home, env: NodeJS.ProcessEnv = {}): Cli {
    return new Cli({ ...this.env, KEYDESK_HOME: home, ...env });
  }

  async server(): Promise<Server> {
    const server = this.own(new Server(mkdtempSync(this.path("server-")), this.env));
    await server.start();
    return server;
  }

  /** A path that is removed with the session. */
  path(...parts: string[]): string {
    return join(this.root, ...parts);
  }

  /** Runs a program in this session and gives its output. */
  async exec(command: string, ...args: string[]): Promise<string> {
    const { stdout } = await promisify(execFile)(command, args, { env: this.env, timeout: 30_000 });
    return stdout.trim();
  }

  async stop(): Promise<void> {
    for (const each of this.started.splice(0).reverse()) await each.stop();
    await rm(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  private async startDesktop(): Promise<void> {
    const screen = ["-displayfd", "1", "-screen", "0", "1600x1000x24", "-dpi", "96", "-nolisten", "tcp", "-noreset"];
    const display = this.own(new Daemon("Xvfb", screen, this.env));
    this.env.DISPLAY = `:${await display.ready(() => /^(\d+)\n/.exec(display.stdout)?.[1])}`;

    const config = join(import.meta.dirname, "session-bus.conf");
    const bus = this.own(
      new Daemon("dbus-daemon", [`--config-file=${config}`, "--nofork", "--print-address"], this.env),
    );
    this.env.DBUS_SESSION_BUS_ADDRESS = await bus.ready(() => /^(.+)\n/.exec(bus.stdout)?.[1]);
    this.own(this.keyring);
  }

  private own<Started extends { stop(): Promise<void> }>(started: Started): Started {
    this.started.push(started);
    return started;
  }

  private folder(name: string): string {
    mkdirSync(this.path(name), { mode: 0o700 });
    return this.path(name);
  }
}
