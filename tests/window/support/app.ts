import { existsSync } from "node:fs";
import { Capabilities, WebDriver } from "selenium-webdriver";
import { Executor, HttpClient } from "selenium-webdriver/http";
import { findClipped } from "./clipping";
import { Daemon, freePort } from "./daemon";
import { answerFileDialog, focusWindow, resizeWindow } from "./native";
import { Page } from "./page";
import { DESKTOP_BIN } from "./paths";
import type { Session } from "./session";
import { waitFor } from "./wait";

export interface LaunchOptions {
  home?: string;
  theme?: "light" | "dark";
  env?: NodeJS.ProcessEnv;
  binary?: string;
  args?: string[];
  /** Keys go to the window only once it has the focus, which is given unless this is false. */
  focus?: boolean;
}

/** The desktop app in its real window. It is its own page, so helpers keep working across a restart. */
export class App extends Page {
  /** When the driver was told to start the program, in Unix milliseconds. */
  launchedAt = 0;
  private daemon?: Daemon;
  private readonly connection: { driver?: WebDriver };

  constructor(
    private readonly session: Session,
    private options: LaunchOptions,
  ) {
    const connection: App["connection"] = {};
    super(() => {
      if (!connection.driver) throw new Error("The app is not running");
      return connection.driver;
    });
    this.connection = connection;
  }

  /** What the app and its driver have printed. */
  get log(): string {
    return this.daemon?.log ?? "";
  }

  async start(): Promise<void> {
    const { home = this.session.home, theme = "light", binary = DESKTOP_BIN, args = [], env } = this.options;
    if (!existsSync(binary)) throw new Error(`${binary} is missing. Build it with ./dev test.`);
    const port = await freePort();
    const url = `http://127.0.0.1:${port}`;
    this.daemon = new Daemon("WebKitWebDriver", ["--host=127.0.0.1", `--port=${port}`], {
      ...this.session.env,
      TAURI_WEBVIEW_AUTOMATION: "true",
      KEYDESK_HOME: home,
      GTK_THEME: theme === "dark" ? "Adwaita:dark" : "Adwaita",
      ...env,
    });
    await this.daemon.ready(async () => (await fetch(`${url}/status`)).ok);
    // Selenium's Builder insists on a browser name, and the driver refuses any that is not the app's own.
    const capabilities = new Capabilities({ "webkitgtk:browserOptions": { binary, args } });
    this.launchedAt = Date.now();
    this.connection.driver = WebDriver.createSession(new Executor(new HttpClient(url)), capabilities);
    await this.driver.manage().setTimeouts({ script: 90_000 });
    if (this.options.focus !== false) await focusWindow(this.session);
  }

  /** Ends the process without warning, as a crash would: whatever the window showed as saved has to survive it. */
  async stop(): Promise<void> {
    this.connection.driver = undefined;
    await this.daemon?.stop();
  }

  async restart(changes: LaunchOptions = {}): Promise<void> {
    await this.stop();
    this.options = { ...this.options, ...changes };
    await this.start();
  }

  /** Makes the page itself, without the menu bar, exactly this large. */
  async resize(width: number, height: number): Promise<void> {
    const measure = () => this.driver.executeScript<[number, number]>("return [innerWidth, innerHeight]");
    const [oldWidth, oldHeight] = await measure();
    await resizeWindow(this.session, width - oldWidth, height - oldHeight);
    await waitFor(`the page to be ${width}×${height}`, async () => (await measure()).join() === [width, height].join());
  }

  /** Shrinks the window to the smallest that it supports, and lists what no longer fits. */
  async clipped(): Promise<string[]> {
    await this.resize(1024, 680);
    return this.inspect(findClipped);
  }

  /** Answers the native open or save dialog that a click has just asked for. */
  chooseFile(path: string): Promise<void> {
    return answerFileDialog(this.session, path);
  }

  cancelFileDialog(): Promise<void> {
    return answerFileDialog(this.session, null);
  }
}
