import type * as Library from "@testing-library/dom";
import type { WebDriver, WebElement } from "selenium-webdriver";
import { inject } from "./inject";

/** A string is a whole accessible name; a pattern may match part of one. */
export type Name = string | RegExp;

/** With no role, a form control by its label. */
export interface Target {
  role?: string;
  name?: Name;
}

interface SentTarget {
  role?: string;
  name?: string | { source: string; flags: string };
}

declare const TestingLibraryDom: typeof Library;

/** The visible matches of the last target, each target looked for inside the one before it. */
export async function locate(driver: WebDriver, path: Target[]): Promise<WebElement[]> {
  await inject(driver, "TestingLibraryDom");
  const sent = path.map(({ role, name }) => ({
    role,
    name: name instanceof RegExp ? { source: name.source, flags: name.flags } : name,
  }));
  return driver.executeScript<WebElement[]>(locateInPage, sent);
}

export function describe(path: Target[]): string {
  const names = path.map(({ role = "field", name }) => (name === undefined ? role : `${role} "${String(name)}"`));
  return names.reverse().join(" in ");
}

/** Sent to the page as source, so it can use nothing else from this file. */
function locateInPage(path: SentTarget[]): HTMLElement[] {
  const reachable = (element: HTMLElement) =>
    element.getClientRects().length > 0 && !TestingLibraryDom.isInaccessible(element);
  let found = [document.body];
  for (const { role, name: sent } of path) {
    const name = (typeof sent === "object" && new RegExp(sent.source, sent.flags)) || (sent as string | undefined);
    found = found.flatMap((scope) =>
      role
        ? TestingLibraryDom.queryAllByRole(scope, role, { name, hidden: true })
        : TestingLibraryDom.queryAllByLabelText(scope, name ?? /./, { selector: "input, select, textarea" }),
    );
    found = [...new Set(found)].filter(reachable);
  }
  return found;
}
