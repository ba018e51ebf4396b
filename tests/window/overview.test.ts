import { writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { test } from "./support";
import { goTo, issue, LONG } from "./support/desks";
import { expectLooksRight } from "./support/looks";

test("each kind of figure opens, by keyboard, a list of as many licenses", async ({ session }) => {
  const cli = session.cli();
  await cli.json("demo", "--licenses", "300");
  await writeFile(session.path("long.toml"), `[[tiers]]\nkey = "escrow"\nname = "${LONG.tier}"\n`);
  await cli.json("catalog", "apply", session.path("long.toml"));
  await issue(cli, "escrow", LONG.email);

  const app = await session.launch();
  await app.find("link", `${LONG.tier}, active: 1 license`);
  await expectLooksRight(app, "overview");

  for (const [region, name] of [
    ["Licenses by status", /^Expired/],
    ["Needs attention", /^Expiring within/],
    ["Needs attention", /never activated/],
    ["Expiring in the next 90 days", / to /],
    ["Licenses by tier and status", /^CRM \d+$/],
    ["Licenses by tier and status", /, expired: /],
  ] as const) {
    const figure = await app.within("region", region).find("link", name);
    const count = /(\d+)( licenses?)?$/.exec(
      (await figure.getAttribute("aria-label")) ?? (await figure.getText()),
    )?.[1];
    expect(Number(count)).toBeGreaterThan(0);
    await app.driver.executeScript("arguments[0].focus()", figure);
    await app.press("Enter");
    await app.within("main").see(new RegExp(`^Licenses ${count ?? ""}\\b`));
    await goTo(app, "Overview");
  }

  await goTo(app, "History");
  const rows = () => app.inspect(() => document.querySelectorAll("ol[aria-label=Changes] > li").length);
  await expect.poll(rows).toBe(50);
  await expectLooksRight(app, "history-sample");
  await app.click("button", "Show older changes");
  await expect.poll(rows).toBe(100);
});
