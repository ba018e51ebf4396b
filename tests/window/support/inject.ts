import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { WebDriver } from "selenium-webdriver";

const LIBRARIES = {
  TestingLibraryDom: "@testing-library/dom/dist/@testing-library/dom.umd.min.js",
  axe: "axe-core/axe.min.js",
};

/** Loads a library into the page once. The driver's scripts are exempt from the page's content security policy. */
export async function inject(driver: WebDriver, global: keyof typeof LIBRARIES): Promise<void> {
  if (await driver.executeScript<boolean>("return arguments[0] in window", global)) return;
  const source = readFileSync(createRequire(import.meta.url).resolve(LIBRARIES[global]), "utf8");
  await driver.executeScript(source);
}
