import { createHmac } from "node:crypto";
import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, goTo, LONG } from "./support/desks";
import { confirm, dismissToasts, openLicense } from "./support/licenses";
import { expectLooksRight } from "./support/looks";

const SECRET = "whsec_made_up_for_tests";

/** Posts a paid checkout of a Payment Link as Stripe does, and gives the status. */
async function sell(address: string, id: string, link: string, buyer: { name: string; email: string }) {
  const created = Math.floor(Date.now() / 1000);
  const object = {
    id: `cs_test_${id}`,
    object: "checkout.session",
    mode: "payment",
    status: "complete",
    payment_status: "paid",
    payment_intent: `pi_${id}`,
    payment_link: link,
    amount_total: 9900,
    currency: "usd",
    customer_details: buyer,
    created,
  };
  const type = "checkout.session.completed";
  const body = JSON.stringify({ id: `evt_${id}`, object: "event", type, created, livemode: false, data: { object } });
  const signature = createHmac("sha256", SECRET).update(`${created}.${body}`).digest("hex");
  const headers = { "content-type": "application/json", "stripe-signature": `t=${created},v1=${signature}` };
  return (await fetch(address, { method: "POST", headers, body })).status;
}

test("Stripe is set up, and a sale that matches no tier is given one in a click", async ({ session }) => {
  const { cli } = await connectedDesk(session);
  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Settings");
  await app.click("tab", "Stripe");
  await app.see("Stripe is not set up");
  await app.within("region", "Events to tick").see("checkout.session.completed");
  await app.find("group", "address");
  const address = await app.within("group", "address").text();
  await expectLooksRight(app, "stripe-new");
  await app.fill("Signing secret", "sk_test_made_up\n");
  await app.within("region", "Secret").within("alert").see("whsec_");
  await expectLooksRight(app, "stripe-secret-refused");
  await app.fill("Signing secret", `${SECRET}\n`);
  await app.see("No event has arrived yet");

  const harbor = { name: "Harbor Supplies", email: "ada@harbor.example" };
  expect(await sell(address, "harbor", "plink_crm", harbor)).toBe(200);
  expect(await sell(address, "chandlers", "plink_mug", { name: LONG.name, email: LONG.email })).toBe(200);
  await app.see("Last event received: checkout.session.completed");
  await dismissToasts(app);
  await goTo(app, "Overview");
  await app.find("link", /^Unmatched Stripe sales\s*2/);
  await expectLooksRight(app, "overview-unmatched");
  await app.click("link", /^Unmatched Stripe sales/);
  await app.within("listitem", harbor.name).see(/\$99\.00.*No tier lists what was bought/);
  await expectLooksRight(app, "stripe-unmatched");
  await app.within("listitem", harbor.name).click("button", "Give it CRM");
  await app.gone("listitem", harbor.name);
  await dismissToasts(app);
  await app.click("button", "Dismiss…");
  await confirm(app, "Dismiss this sale?", "Dismiss sale");
  await app.see("Nothing waits");

  const page = await openLicense(app, "pi_harbor");
  await page.click("tab", "Orders");
  await page.within("table", "Orders").see(/Purchase CRM Test .* Stripe \$99\.00 Paid/);
  await dismissToasts(app);
  await expectLooksRight(app, "orders-stripe");

  await goTo(app, "Catalog");
  await app.click("tab", "Tiers");
  await app.click("button", "Actions for CRM");
  await app.click("menuitem", /^Edit/);
  expect(await dialog.value("Stripe ids")).toBe("plink_crm");
  await dialog.fill("Stripe ids", "plink_crm\nplink_autumn");
  await dialog.fill("Renewal link", "https://shop.example/renew");
  await dialog.click("checkbox", /^A sale needs an offline key/);
  await expectLooksRight(app, "tier-selling");
  await dialog.click("button", "Review changes");
  await confirm(app, "Edit CRM", "Save tier");
  expect((await cli.run("catalog", "export")).stdout).toContain('renew_url = "https://shop.example/renew"');

  await cli.json("sync");
  expect(await sell(address, "orchard", "plink_autumn", { name: "Orchard", email: "bo@orchard.example" })).toBe(200);
  await goTo(app, "Offline keys");
  await app.within("row", /Orchard/).see("It was sold.");
});
