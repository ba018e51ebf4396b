import { writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { test } from "./support";
import { goTo, issue, LONG } from "./support/desks";
import { expectLooksRight } from "./support/looks";

test("each kind of figure opens, by keyboard, a list of as many licenses", async ({ session }) => {
  const cli = session.cli();
  await cli.json("demo", "--licenses", "300");
  const tiers = `tiers = [{ key = "escrow", name = "${LONG.tier}" }, { key = "annex", name = "Annex" }]`;
  await writeFile(session.path("long.toml"), tiers);
  await cli.json("catalog", "apply", session.path("long.toml"));
  for (const tier of ["escrow", "annex"]) {
    const key = await issue(cli, tier, LONG.email);
    await cli.json("order", "add", key, "--event", "purchase", "--amount", "15000", "--currency", "USD");
  }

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

  await goTo(app, "Business");
  // The sample's own tiers take all the colours, so the two that were added share a part of this month's bar.
  const others = () => app.within("region", "Revenue").find("link", /^Other tiers, .*: \$300\.00$/);
  await others();
  await expectLooksRight(app, "business-sample");
  await app.driver.executeScript("arguments[0].focus()", await others());
  await app.press("Enter");
  await app.within("main").see(/^Licenses 2\b/);

  await goTo(app, "History");
  const rows = () => app.inspect(() => document.querySelectorAll("ol[aria-label=Changes] > li").length);
  await expect.poll(rows).toBe(50);
  await expectLooksRight(app, "history-sample");
  await app.click("button", "Show older changes");
  await expect.poll(rows).toBe(100);
});
