import { join } from "node:path";
import { expect } from "vitest";
import type { App } from "./app";

const THEMES = ["dark", "light"];

/**
 * Expects what is on screen to pass axe-core and to fit 1024×680, in dark and then in light.
 * With KEYDESK_SHOTS set to a folder, both pictures are saved there, and two more at 1440×900.
 */
export async function expectLooksRight(app: App, name: string): Promise<void> {
  const shots = process.env.KEYDESK_SHOTS;
  const show = (theme: string) =>
    app.driver.executeScript("document.documentElement.dataset.theme = arguments[0]", theme);
  if (shots) {
    await app.resize(1440, 900);
    for (const theme of THEMES) {
      await show(theme);
      await app.screenshot(join(shots, `${name}-${theme}-large.png`));
    }
  }
  for (const theme of THEMES) {
    await show(theme);
    expect.soft(await app.clipped(), `${name}, ${theme}`).toEqual([]);
    if (shots) await app.screenshot(join(shots, `${name}-${theme}.png`));
    expect.soft(await app.violations(), `${name}, ${theme}`).toEqual([]);
  }
}
