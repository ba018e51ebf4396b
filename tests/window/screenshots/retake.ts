import { test, type Cli } from "../support";
import { goTo, issue } from "../support/desks";
import { savePicture } from "./picture";

const SITES = ["harborlight.example", "shop.harborlight.example", "outlet.harborlight.example"];

/** One customer with something in every section, on top of the sample data. */
async function featuredLicense(cli: Cli): Promise<string> {
  const earlier = await issue(cli, "crm", "ada@harborlight.example", "--name", "Harborlight Outfitters");
  await cli.json("order", "add", earlier, "--event", "purchase", "--id", "INV-2017", "--amount", "9900");
  const key = await issue(cli, "erp", "ada@harborlight.example");
  await cli.json("order", "add", key, "--event", "purchase", "--id", "INV-2041", "--amount", "19900");
  for (const site of SITES) await cli.json("activation", "add", key, site);
  await cli.json("addon", "add", key, "hrm");
  await cli.json("license", "extend", key, "45", "--reason", "Goodwill after the migration");
  return key;
}

test("the pictures in docs/images", async ({ session }) => {
  const [cli, server] = [session.cli(), await session.server()];
  await cli.json("init", "--issuer", "Larkspur Software", "--no-key");
  await cli.json("demo", "--licenses", "320");
  const dlid = await featuredLicense(cli);
  await cli.withEnv({ KEYDESK_TOKEN: await server.token("admin", "Mina Okafor") }).json("connect", server.url);
  await cli.json("sync");
  for (const domain of SITES) await server.validate({ dlid, domain });

  const app = await session.launch();
  const dialog = app.within("dialog");
  await app.resize(1280, 800);
  await app.within("region", "Connection").see("Synced");
  await goTo(app, "Licenses");
  await app.click("gridcell", /^Harborlight/);
  await app.within("table", "Seats").see("outlet.harborlight.example");
  await savePicture(app, "licenses-light");

  await app.press("u");
  await app.find("table", "Their licenses");
  await app.press("a");
  await dialog.fill("Note", "Opens a fourth shop in spring, and will want a quote for POS.");
  await dialog.click("button", "Add note");
  await app.gone("dialog");
  await app.within("list", "Notes").see("fourth shop");
  await app.within("region", "Connection").see("Synced");
  await savePicture(app, "customer");
  await goTo(app, "Business");
  await app.see("Renewal rate");
  await savePicture(app, "business");
  await goTo(app, "Licenses");
  await app.click("gridcell", /^Harborlight/);
  await app.find("table", "Seats");

  await app.resize(1024, 680);
  await app.press("t");
  await dialog.select("New tier", /^POS/);
  await dialog.see("Convert the credit");
  await savePicture(app, "change-tier");
  await app.press("Escape");
  await app.gone("dialog");

  await app.click("link", "Diagnose this key");
  await app.fill("Domain", "new.harborlight.example");
  await app.find("listitem", "Seat failed");
  await savePicture(app, "diagnose");

  await goTo(app, "Licenses");
  await app.press("Ctrl+k");
  await dialog.fill(/Find a license/, "harbor");
  await app.within("group", "Customers").find("option");
  await savePicture(app, "palette");
  await app.press("Escape");

  await app.within("group", "Filters").click("button", "Expiring");
  await app.click("menuitem", "Within 30 days");
  await app.find("button", "Expiring: Within 30 days");
  await app.click("checkbox", "Select all that match");
  await app.click("button", "Renew");
  await dialog.see(/licenses will change/);
  await savePicture(app, "bulk-renew");
});
