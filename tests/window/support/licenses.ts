import type { App } from "./app";
import type { Cli } from "./cli";
import { goTo } from "./desks";
import type { Page } from "./page";
import type { Server } from "./server";
import { waitFor } from "./wait";

export interface License {
  key: string;
  tier: string;
  status: string;
  name: string | null;
  expires_at: string | null;
  products: string[];
  email: string | null;
  features: Record<string, boolean>;
  addons: { code: string; expires_at: string | null }[];
  activations: { domain: string | null }[];
}

export function show(cli: Cli, key: string): Promise<License> {
  return cli.json<License>("license", "show", key);
}

export async function sitesOf(cli: Cli, key: string): Promise<(string | null)[]> {
  return (await show(cli, key)).activations.map(({ domain }) => domain);
}

/** Activates as a customer's site does, and gives the reply's status. */
export async function activateAt(server: Server, dlid: string, domain: string): Promise<number> {
  return (await server.request("POST", "/api/v1/licensing/activate", { body: { dlid, domain } })).status;
}

/** The server surveys its log in its own time, and a window hears of the result only at a sync. */
export async function untilWidelyUsed(cli: Cli): Promise<void> {
  const isListed = async () => {
    await cli.json("sync");
    return (await cli.json<{ licenses: unknown[] }>("license", "list", "--widely-used")).licenses.length > 0;
  };
  await waitFor("the server to notice a widely used key", isListed, 90_000);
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
