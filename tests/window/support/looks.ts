import { join } from "node:path";
import { expect } from "vitest";
import type { App } from "./app";

/**
 * Expects what is on screen to pass axe-core and to fit 1024×680, in dark and then in light.
 * With KEYDESK_SHOTS set to a folder, both pictures are saved there.
 */
export async function expectLooksRight(app: App, name: string): Promise<void> {
  for (const theme of ["dark", "light"]) {
    await app.driver.executeScript("document.documentElement.dataset.theme = arguments[0]", theme);
    expect.soft(await app.clipped(), `${name}, ${theme}`).toEqual([]);
    if (process.env.KEYDESK_SHOTS) await app.screenshot(join(process.env.KEYDESK_SHOTS, `${name}-${theme}.png`));
    expect.soft(await app.violations(), `${name}, ${theme}`).toEqual([]);
  }
}
