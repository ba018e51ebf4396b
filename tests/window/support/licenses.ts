import type { App } from "./app";
import type { Cli } from "./cli";
import { goTo } from "./desks";
import type { Page } from "./page";

export interface License {
  key: string;
  tier: string;
  status: string;
  name: string | null;
  expires_at: string | null;
  products: string[];
}

export function show(cli: Cli, key: string): Promise<License> {
  return cli.json<License>("license", "show", key);
}

/** Finds a license in the list, and gives its page. */
export async function openLicense(app: App, search: string): Promise<Page> {
  await goTo(app, "Licenses");
  await app.fill("Search licenses", `${search}\n`);
  await app.find("tab", "Details");
  return app.within("article", "License");
}

/** Presses a dialog's button, and waits for the dialog to close. */
export async function confirm(app: App, title: string, button = title): Promise<void> {
  await app.within("dialog", title).click("button", button);
  await app.gone("dialog", title);
}

/** Clears the toasts away, where they would cover what comes next. */
export async function dismissToasts(app: App): Promise<void> {
  await app.driver.executeScript("document.querySelectorAll('[aria-label=Dismiss]').forEach((each) => each.click())");
}
