import { expect } from "vitest";
import { test } from "./support";
import { connectedDesk, goTo, issue } from "./support/desks";
import { confirm, dismissToasts, openLicense } from "./support/licenses";
import { expectLooksRight } from "./support/looks";
import { smtpServer } from "./support/smtp";

test("mail is set up, worded and tested, and delivers keys after a refusal", async ({ session }) => {
  const { cli, server, token } = await connectedDesk(session);
  const key = await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies");
  const inbox = await smtpServer();
  const app = await session.launch();
  const dialog = app.within("dialog");
  await goTo(app, "Settings");
  await app.click("tab", "Mail");
  await app.see("Mail is off");
  await expectLooksRight(app, "mail-off");

  await app.click("button", "Set up mail…");
  await dialog.fill("Host", "127.0.0.1");
  await dialog.fill("Port", String(inbox.port));
  await dialog.select("Security", "None");
  await dialog.fill("Sender", "Larkspur\n");
  await expect.poll(async () => (await dialog.find("textbox", "Sender")).getAttribute("aria-invalid")).toBe("true");
  await expectLooksRight(app, "mail-server");
  await dialog.fill("Sender", "Larkspur <keys@larkspur.example>\n");
  await app.within("region", "Mail server").see(`127.0.0.1, port ${inbox.port}`);
  await dismissToasts(app);

  const preview = dialog.within("region", "Preview");
  await app.click("button", "Edit key mail");
  await preview.see(/Here is your .* license key/);
  await expectLooksRight(app, "notice-preview");
  await dialog.fill("Subject", "Welcome to {isuer}");
  await preview.see("This notice has no placeholder");
  await expectLooksRight(app, "notice-refused");
  await dialog.fill("Subject", "Welcome to {issuer}");
  await preview.see("Welcome to Larkspur Software");
  await confirm(app, "Key mail", "Save");
  await app.see("Key mail Edited");
  await dismissToasts(app);
  await expectLooksRight(app, "mail-on");

  inbox.refusal = "550 5.1.1 No such mailbox";
  await app.click("button", "Send a test…");
  await dialog.fill("To", "mina@larkspur.example\n");
  await dialog.see("No such mailbox");
  await expectLooksRight(app, "mail-test");
  inbox.refusal = null;
  await confirm(app, "Send a test", "Send test");
  expect(inbox.mails).toEqual([expect.stringContaining("Subject: [Test] Welcome to Larkspur Software")]);
  await dismissToasts(app);
  await app.click("button", "Edit key mail");
  await confirm(app, "Key mail", "Reset to the standard wording");
  await dismissToasts(app);

  await openLicense(app, "harbor");
  await app.press("l");
  await dialog.within("group", "Message").see(key);
  await expectLooksRight(app, "send-key");
  await confirm(app, "Send the key", "Send");
  await expect.poll(() => inbox.mails[1]).toMatch(/^To: .*ada@harbor\.example/m);
  expect(inbox.mails[1]).toContain("Subject: Your CRM license key");
  expect(inbox.mails[1]).toContain(key);

  inbox.refusal = "550 5.1.1 No such mailbox";
  for (let id = 1; id <= 26; id++) {
    const body = { id: `${id}`, event: "purchase", tier: "base", email: `buyer${id}@orchard.example`, notify: true };
    await server.request("POST", "/api/v1/licensing/orders", { body, token });
  }
  await expect
    .poll(async () => (await server.request("GET", "/api/v1/mail", { token })).body)
    .toHaveProperty("failed", 26);
  await dismissToasts(app);
  await goTo(app, "Overview");
  await app.find("link", /^Mails that failed or are stuck\s*26/);
  await expectLooksRight(app, "overview-mail");
  await app.click("link", /^Mails that failed/);
  await app.click("link", "Show deliveries");
  const log = app.within("table", "Deliveries");
  await log.see(/buyer26@orchard\.example .*No such mailbox.* Failed/);
  await expectLooksRight(app, "deliveries-failed");
  await app.click("button", "Next page");
  await log.see(/buyer1@orchard\.example .* Failed .*ada@harbor\.example .* Sent/);
  await expectLooksRight(app, "deliveries-page-2");
  inbox.refusal = null;
  await app.click("button", "Retry all");
  await expect.poll(() => inbox.mails.length).toBe(2 + 26);
  await app.select("State", "Failed");
  await app.see("No delivery is in this state");
});
