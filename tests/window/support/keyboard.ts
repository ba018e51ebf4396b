import type { App } from "./app";
import type { Name } from "./locate";
import type { Page } from "./page";
import { waitFor } from "./wait";

const MOST_STOPS = 80;

/** Presses Tab, or Shift+Tab for what comes earlier, until the control has the focus. */
export async function tabTo(page: Page, role: string, name?: Name): Promise<void> {
  const target = await page.find(role, name);
  const script = `const [target, active] = [arguments[0], document.activeElement];
    if (target === active) return null;
    return active.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_FOLLOWING ? "Tab" : "Shift+Tab"`;
  for (let stop = 0; stop < MOST_STOPS; stop++) {
    const chord = await page.driver.executeScript<string | null>(script, target);
    if (!chord) return;
    await page.press(chord);
  }
  throw new Error(`The keyboard does not reach the ${role} "${String(name)}"`);
}

/** Tabs to a button or checkbox, and presses it. */
export async function pressOn(page: Page, role: string, name?: Name): Promise<void> {
  await tabTo(page, role, name);
  await page.press("Space");
}

/** Opens the palette, and types into it. */
export async function typeInPalette(app: App, text: string): Promise<Page> {
  await app.find("navigation", "Screens");
  await app.press("Ctrl+k");
  await tabTo(app, "combobox", /Find a license/);
  await app.type(text);
  return app.within("dialog", "Find or run");
}

/** Runs the palette's best match. */
export async function runFromPalette(app: App, text: string): Promise<void> {
  await typeInPalette(app, `${text}\n`);
  await app.gone("dialog", "Find or run");
}

/** Opens the license that the palette finds first, and gives its page. */
export async function findLicense(app: App, text: string): Promise<Page> {
  await runFromPalette(app, text);
  await app.find("tab", "Details");
  return app.within("article", "License");
}

/** Presses the key that opens a dialog, and gives that dialog. */
export async function openDialog(app: App, hotkey: string, title: Name): Promise<Page> {
  await app.press(hotkey);
  await app.find("dialog", title);
  return app.within("dialog", title);
}

/** Chooses from a select by typing the start of an option. */
export async function choose(page: Page, label: string, start: string): Promise<void> {
  await page.find("combobox", label);
  await waitFor(`the option "${start}"`, async () =>
    (await (await page.find("combobox", label)).getText()).includes(start),
  );
  await tabTo(page, "combobox", label);
  await page.type(start);
}

/** Confirms a dialog with Ctrl+Enter once it allows that, and waits for it to close. */
export async function submit(app: App, title: string): Promise<void> {
  const script = "return arguments[0].querySelector('[type=submit]:enabled') !== null";
  const dialog = await app.find("dialog", title);
  await waitFor(`"${title}" to be ready`, () => app.driver.executeScript<boolean>(script, dialog));
  await app.press("Ctrl+Enter");
  await app.gone("dialog", title);
}

/** What is on the clipboard, as pasting it into the palette shows it: on one line. */
export async function pasted(app: App): Promise<string> {
  await app.press("Ctrl+k");
  await tabTo(app, "combobox", /Find a license/);
  await app.press("Ctrl+v");
  const text = await waitFor("the pasted text", () => app.value(/Find a license/));
  await app.press("Escape");
  await app.gone("dialog");
  return text;
}
