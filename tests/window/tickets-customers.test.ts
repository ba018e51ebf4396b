import { expect } from "vitest";
import { test, type App, type Cli, type Server } from "./support";
import { connectedDesk, deskWith, issue, LONG } from "./support/desks";
import { tabTo } from "./support/keyboard";
import { show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";
import { smtpServer } from "./support/smtp";

const ARABIC = "شركة النور للتجارة العامة والمقاولات وخدمات الموانئ والشحن البحري الدولي وتقنية المعلومات المحدودة";
const JAPANESE = "株式会社さくら港湾物流システムズ";

interface Customer {
  name: string | null;
  email: string;
  licenses: number;
  former_emails: string[];
  notes: { by: string; text: string }[];
}

const customer = (cli: Cli, email: string) => cli.json<Customer>("customer", "show", email);

async function onServer(server: Server, token: string, key: string): Promise<unknown> {
  return (await server.request("GET", `/api/v1/licenses/${key}`, { token })).body;
}

async function goToCustomers(app: App): Promise<void> {
  await app.find("link", "Customers");
  await app.press("Ctrl+0");
  await app.find("searchbox", "Search customers");
}

async function openCustomer(app: App, search: string, name: string): Promise<void> {
  await goToCustomers(app);
  await app.type(`${search}\n`);
  await app.find("heading", name);
  await app.find("table", "Their licenses");
}

test("company bought by another customer", async ({ session }) => {
  const { cli, server, token } = await connectedDesk(session);
  const bought = (tier: string) => issue(cli, tier, "ada@harbor.example", "--name", "Harbor Supplies");
  const [crm, pos, revoked] = [await bought("crm"), await bought("pos"), await bought("base")];
  await cli.json("license", "revoke", revoked);
  await cli.json("activation", "add", crm, "shop.harbor.example");
  await issue(cli, "erp", "it@sakura.example", "--name", JAPANESE);
  await issue(cli, "crm", "info@noor.example", "--name", ARABIC);
  await issue(cli, "crm", LONG.email, "--name", LONG.name);
  await cli.json("sync");
  const app = await session.launch();
  const [dialog, list] = [app.within("dialog"), app.within("grid", "Customers")];

  await goToCustomers(app);
  await list.see("Harbor Supplies ada@harbor.example — CRM, POS 3 2 working");
  await expectLooksRight(app, "customers");
  await app.type("shop.harbor.example\n");
  await app.find("heading", "Harbor Supplies");
  await app.press("t");
  await dialog.find("textbox", "New owner");
  await app.type("it@sakura.example");
  await dialog.see("2 licenses will change");
  await app.press("Enter");
  await app.gone("dialog");
  await app.within("table", "Their licenses").notSee("Active");
  await app.within("list", "Changes to this customer").see(`Transferred from Harbor Supplies to ${JAPANESE}`);

  for (const key of [crm, pos])
    await expect.poll(() => onServer(server, token, key)).toMatchObject({ key, email: "it@sakura.example" });
  expect(await onServer(server, token, revoked)).toMatchObject({ email: "ada@harbor.example" });
  expect(await server.validate({ dlid: crm, domain: "shop.harbor.example" })).toMatchObject({ valid: true });

  // The way back leads to the same search, which now finds the buyer.
  await app.press("Escape");
  await list.see(`${JAPANESE} it@sakura.example — CRM, ERP, POS 3`);
  expect(await app.value("Search customers")).toBe("shop.harbor.example");
  await app.press("Escape");
  await list.see("Harbor Supplies");
  await app.press("Escape", "End", "ArrowUp", "Enter");
  await app.find("heading", ARABIC);
  await expectLooksRight(app, "customer-rtl");
  await app.press("Escape");
  await list.see("Harbor Supplies");
  await app.press("ArrowDown", "Enter");
  await app.find("heading", JAPANESE);
});

test("one customer under two addresses", async ({ session }) => {
  const cli = await deskWith(session);
  const old = await issue(cli, "crm", "ops@harbor.example", "--name", "Harbor Ops");
  await issue(cli, "pos", LONG.email, "--name", LONG.name);
  const app = await session.launch();
  const [dialog, notes] = [app.within("dialog"), app.within("region", "Notes")];
  const note = "Called on 2027-01-05.\nAda also buys as accounts payable.";

  await openCustomer(app, "ops@harbor.example", "Harbor Ops");
  await app.within("region", "Mails sent").see("This desk works alone");
  await app.press("a");
  await dialog.find("textbox", "Note");
  await app.press("Ctrl+Enter");
  await dialog.within("alert").see("The note is empty");
  await app.type(note);
  await expectLooksRight(app, "customer-note");
  await app.press("Ctrl+Enter");
  await app.gone("dialog");
  const [written] = (await customer(cli, "ops@harbor.example")).notes;
  expect(written?.text).toBe(note);
  await notes.see(new RegExp(`${written?.by ?? ""} \\d+ \\w{3} \\d{4} Called on 2027-01-05`));

  async function giveTheOtherAddress() {
    await app.press("e");
    await dialog.find("textbox", "Email");
    await app.press("Tab");
    await app.type(`${LONG.email}\n`);
    await dialog.within("alert").see("already has this email address");
  }
  await giveTheOtherAddress();
  await expectLooksRight(app, "customer-address-taken");
  await tabTo(app, "button", "Transfer their licenses…");
  await app.press("Enter");
  expect(await app.within("dialog", "Transfer license").value("New owner")).toBe(LONG.email);
  await app.press("Escape");
  await app.gone("dialog");
  await giveTheOtherAddress();
  await tabTo(app, "button", "Merge the two…");
  await app.press("Enter");
  await dialog.see(/1 license moves to Worshipful .*, who then has 2 licenses and 1 note/);
  await dialog.see("The name Harbor Ops is not kept");
  await expectLooksRight(app, "customer-merge");
  expect(await show(cli, old)).toMatchObject({ email: "ops@harbor.example" });
  await app.press("Enter");
  await app.find("heading", LONG.name);
  await app.gone("dialog");
  await app.press("Ctrl+z");
  await app.find("heading", "Harbor Ops");
  expect(await customer(cli, LONG.email)).toMatchObject({ licenses: 1, former_emails: [], notes: [] });

  // The other way round, found by name.
  await app.press("m");
  await dialog.see("Find the other customer");
  await app.type("sailmakers");
  await dialog.see("1 license moves");
  await tabTo(app, "radio", "The other's");
  await app.press("ArrowRight");
  await dialog.see("1 license moves to Harbor Ops");
  await app.press("Enter");
  await app.within("region", "Details").see(`Former emails ${LONG.email}`);
  await app.gone("dialog");
  await app.within("list", "Changes to this customer").see(/Merged Worshipful.*Added a note.*Issued.*Issued/);
  await expectLooksRight(app, "customer-merged");
  expect(await customer(cli, LONG.email)).toMatchObject({ email: "ops@harbor.example", licenses: 2, notes: [written] });

  await tabTo(app, "button", /^Remove the note/);
  await app.press("Enter");
  await notes.see("No notes yet");
  expect((await customer(cli, LONG.email)).notes).toEqual([]);
  await app.within("region", "Notifications").see("Removed a note");
  await app.press("Ctrl+z");
  await notes.see("Ada also buys");
  expect((await customer(cli, LONG.email)).notes).toEqual([written]);
});

test('"what did I pay?"', async ({ session }) => {
  const { cli, server, token } = await connectedDesk(session);
  const inbox = await smtpServer();
  const mail = { host: "127.0.0.1", port: inbox.port, security: "none", from: "Larkspur <keys@larkspur.example>" };
  expect(await server.request("PUT", "/api/v1/mail", { body: mail, token })).toMatchObject({ status: 200 });
  const buyer = { email: "ada@harbor.example", name: "Harbor Supplies" };
  for (const order of [
    { id: "A-1001", event: "purchase", at: "2024-03-05T10:00:00Z", tier: "crm", amount: 9900, notify: true },
    { id: "A-1002", event: "renewal", at: "2025-03-01T10:00:00Z", amount: 8900 },
    { id: "A-1003", event: "purchase", at: "2025-04-02T10:00:00Z", tier: "erp", amount: 18000, currency: "EUR" },
    { id: "A-1004", event: "purchase", at: "2025-05-06T10:00:00Z", tier: "base", amount: 4900 },
    { id: "A-1005", event: "refund", at: "2025-05-07T10:00:00Z", order: "A-1004", amount: 4900 },
    { id: "B-2001", event: "purchase", tier: "base", amount: 4200, email: "bo@orchard.example", notify: true },
  ]) {
    const reply = await server.request("POST", "/api/v1/licensing/orders", { body: { ...buyer, ...order }, token });
    expect(reply.status).toBeLessThan(300);
  }
  await expect.poll(() => inbox.mails.length).toBe(2);
  await cli.json("sync");
  const app = await session.launch();

  await openCustomer(app, "A-1002", "Harbor Supplies");
  await app.within("region", "Details").see("Paid €180.00 and $188.00");
  await app.within("table", "Orders").see(/\$49\.00 Refunded .* €180\.00 Paid .* \$89\.00 Paid .* \$99\.00 Paid/);
  await app.within("table", "Mails sent").see(/Key mail ada@harbor\.example .* Sent$/);
  await app.notSee(/orchard|B-2001/);
  await expectLooksRight(app, "customer-paid");

  // The answer is pasted into a note, as it would be into a reply.
  await app.press("p");
  await app.see("Copied the list of orders");
  await app.press("a");
  await app.find("textbox", "Note");
  await app.press("Ctrl+v");
  await expect.poll(() => app.within("dialog").value("Note")).not.toBe("");
  await app.press("Ctrl+Enter");
  await app.gone("dialog");
  const [answer] = (await customer(cli, buyer.email)).notes;
  expect(answer?.by).toBe("Mina Okafor");
  expect(answer?.text.split("\n")).toEqual([
    "5 Mar 2024 · Purchase CRM · $99.00 · Paid · order A-1001",
    "1 Mar 2025 · Renewal CRM · $89.00 · Paid · order A-1002",
    "2 Apr 2025 · Purchase ERP · €180.00 · Paid · order A-1003",
    "6 May 2025 · Purchase Base · $49.00 · Refunded · order A-1004",
    "7 May 2025 · Refund of A-1004 · $49.00 · order A-1005",
    "",
    "Paid in all: $188.00 and €180.00",
  ]);
});

test('"delete my data"', async ({ session }) => {
  const { cli, server, token } = await connectedDesk(session);
  const dlid = await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies");
  const other = await issue(cli, "crm", "bo@orchard.example", "--name", "Orchard Books");
  await cli.json("activation", "add", dlid, "shop.harbor.example");
  await cli.json("sync");
  const app = await session.launch();
  const dialog = app.within("dialog");

  await openCustomer(app, "ada@harbor.example", "Harbor Supplies");
  await app.press("Ctrl+k");
  await app.find("option", /^Merge with another/);
  await app.type("delete\n");
  await dialog.see(/What goes .*1 activation.* There is no undo/);
  await app.type("erase\n");
  await app.find("dialog", "Customer erased");
  await app.press("Escape");
  await app.find("heading", "Erased customer");
  await app.notSee(/harbor/i);

  expect(await onServer(server, token, dlid)).toMatchObject({ name: null, email: null, status: "active" });
  expect(await onServer(server, token, other)).toMatchObject({ email: "bo@orchard.example" });
  expect(await server.validate({ dlid, domain: "shop.harbor.example" })).toMatchObject({ valid: true });
  expect((await cli.run("customer", "show", "ada@harbor.example")).status).toBe(1);
  await app.press("Escape");
  await app.see("No customer matches");
  await expectLooksRight(app, "customers-no-match");
});
