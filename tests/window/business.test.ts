import { writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, LONG } from "./support/desks";
import { tabTo } from "./support/keyboard";
import { expectLooksRight } from "./support/looks";

const CATALOG = `
tiers = [
  { key = "trial", name = "Trial", term = "14 days", trial = true },
  { key = "solo", name = "Solo", price = 10000, currency = "USD" },
  { key = "team", name = "${LONG.tier}", price = 30000, currency = "EUR" },
]`;

const now = new Date();
const monthsAgo = (months: number, day = 10) =>
  new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - months, day, 10)).toISOString();
const inDays = (days: number) => new Date(now.getTime() + days * 86_400_000).toISOString();
const month = (ago: number) =>
  new Date(monthsAgo(ago)).toLocaleDateString("en-US", { month: "short", year: "numeric", timeZone: "UTC" });

const solo = { event: "purchase", tier: "solo", amount: 10000 };
const team = { event: "purchase", tier: "team", amount: 30000 };
const trial = { event: "purchase", tier: "trial", amount: 0 };

/** By buyer. Only what is dated within the twelve months counts. */
const ORDERS = {
  // Two renewals: $90 and $100.
  Alder: [
    { ...solo, at: monthsAgo(15) },
    { event: "renewal", amount: 9000, at: monthsAgo(3, 5) },
  ],
  Birch: [
    { ...solo, at: monthsAgo(20) },
    { event: "renewal", amount: 10000, at: monthsAgo(8, 5) },
  ],
  // Lapsed.
  Cedar: [{ ...solo, at: monthsAgo(18) }],
  // New, and €250 is left after a part refund.
  Dogwood: [
    { ...team, at: monthsAgo(2) },
    { event: "refund", order: "Dogwood-0", amount: 5000, at: monthsAgo(1) },
  ],
  // Given back whole, so in no figure.
  Elder: [
    { ...solo, at: monthsAgo(4) },
    { event: "refund", order: "Elder-0", at: monthsAgo(4, 20) },
  ],
  // One trial converts, which is new and $100; two run out.
  Fir: [
    { ...trial, at: monthsAgo(5, 1) },
    { ...solo, event: "upgrade", at: monthsAgo(5, 9) },
  ],
  Ginkgo: [{ ...trial, at: monthsAgo(7) }],
  Hazel: [{ ...trial, at: monthsAgo(7) }],
  // New, €300, and due in about 45 days.
  Ivy: [{ ...team, at: inDays(-320) }],
  // Due in 10 days.
  Juniper: [{ ...solo, at: monthsAgo(23), expires_at: inDays(10).slice(0, 10) }],
};

test("the owner's figures are those worked out by hand, and open their licenses", async ({ session }) => {
  await writeFile(session.path("catalog.toml"), CATALOG);
  const { server, token } = await connectedDesk(session, session.path("catalog.toml"));
  const app = await session.launch();
  const panel = (title: string) => app.within("region", title);
  const toBusiness = async () => {
    await app.press("Ctrl+b");
    await panel("Revenue").find("link", /^All tiers/);
  };
  const expectListed = async (pill: string | RegExp, names: string[]) => {
    await app.within("group", "Filters").find("button", pill);
    const listed = async () => (await app.within("grid").text()).match(/\w+(?=@made-up)/g)?.sort();
    await expect.poll(listed).toEqual(names);
  };

  await app.find("link", "Business");
  await app.press("Ctrl+b");
  await app.see("Nothing to count yet");
  await expectLooksRight(app, "business-empty");
  for (const [name, orders] of Object.entries(ORDERS)) {
    for (const [index, order] of orders.entries()) {
      const body = { ...order, id: `${name}-${index}`, name, email: `${name}@made-up.example` };
      expect((await server.request("POST", "/api/v1/licensing/orders", { body, token })).status).toBeLessThan(300);
    }
  }
  await app.press("Ctrl+r");

  await panel("Renewals due").see(
    "Next 30 days 1 license $100.00 Next 90 days 2 licenses €300.00 $100.00 Active paid licenses",
  );
  await panel("Revenue").see(/Paid in USD \$290\.00 Paid in EUR €550\.00 .* Solo \$290\.00 Payments in the month/);
  await panel("Renewal rate").see("67% Renewed 2 Lapsed 1 Renewed, out of");
  await panel("Trial conversion").see("33% Converted 1 Ran out 2 Trials that moved");
  await panel("Licenses").see(/New 3 Licenses that were sold .* Renewed 2 Licenses that .* Lapsed 1 Paid licenses/);
  await panel("Licenses").find("link", `Lapsed, ${month(6)}: 1 license`);
  await expectLooksRight(app, "business");

  await tabTo(app, "link", `Solo, ${month(8)}: $100.00`);
  await app.press("ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "Enter");
  await expectListed(`Paid in USD, ${month(3)}, Solo`, ["Alder"]);
  await expectLooksRight(app, "business-licenses");
  await tabTo(app, "button", /^Paid in USD/);
  await app.press("Enter");
  await app.see("Licenses 10");

  await toBusiness();
  await tabTo(app, "radio", "USD");
  await app.press("ArrowRight", "Space");
  await panel("Revenue").find("link", `${LONG.tier}, ${month(2)}: €250.00`);
  await expectLooksRight(app, "business-euros");
  await tabTo(app, "link", /^Paid in EUR/);
  await app.press("Enter");
  await expectListed(/^Paid in EUR/, ["Dogwood", "Ivy"]);

  await toBusiness();
  await tabTo(app, "link", /^Ran out/);
  await app.press("Enter");
  await expectListed(/^Trial ran out/, ["Ginkgo", "Hazel"]);
});
