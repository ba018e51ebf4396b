import type { Result } from "axe-core";
import type { WebDriver } from "selenium-webdriver";
import { inject } from "./inject";

/** One line for each element with a finding. */
export async function findViolations(driver: WebDriver): Promise<string[]> {
  await inject(driver, "axe");
  const script = "return axe.run({ resultTypes: ['violations'] }).then((found) => JSON.stringify(found.violations))";
  const violations = JSON.parse(await driver.executeScript<string>(script)) as Result[];
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html.slice(0, 200)}\n${node.failureSummary ?? ""}`),
  );
}
