import { expect } from "vitest";
import { test } from "./support";
import { goTo, issue, LONG, SUITE } from "./support/desks";
import { expectLooksRight } from "./support/looks";

const ARABIC = "شركة الميناء للتجارة والتوريدات البحرية المحدودة";

/** Runs in the page: whether the sidebar cuts the issuer's name, and still shows its first letter. */
function showsStartOfIssuer(): boolean {
  const name = document.querySelector("aside [title]");
  if (!name?.firstChild) return false;
  const first = document.createRange();
  first.setStart(name.firstChild, 0);
  first.setEnd(name.firstChild, 1);
  return (
    name.scrollWidth > name.clientWidth && first.getBoundingClientRect().right <= name.getBoundingClientRect().right + 1
  );
}

test("a locked desk still works, and links that lead nowhere say so", async ({ session }) => {
  const passphrase = "correct horse battery staple";
  const cli = session.cli(session.home, { KEYDESK_PASSPHRASE: passphrase });
  await cli.json("init", "--issuer", LONG.tier, "--keystore", "file");
  await cli.json("catalog", "apply", SUITE);
  await issue(cli, "crm", "ada@harbor.example", "--expires", "2090-01-31");
  await issue(cli, "crm", "bo@orchard.example", "--expires", "2091-01-31");
  const app = await session.launch();
  const follow = (address: string) => app.driver.executeScript("location.hash = arguments[0]", address);

  await app.see("The key file is locked");
  await follow("/licenses?expires_from=2091-01-01&status=nonsense");
  await app.see("Licenses 1");
  await app.within("grid").see("bo@orchard.example");
  await expectLooksRight(app, "shell-locked");
  await app.click("button", "Expires from 1 Jan 2091");
  await app.within("grid").see("ada@harbor.example");
  expect(await app.count("button", /Expires from/)).toBe(0);

  await app.click("button", "Unlock…");
  await app.fill("Passphrase", `${passphrase}\n`);
  await app.notSee("The key file is locked");
  await app.gone("dialog");

  await app.press("Ctrl+a");
  await app.click("button", "More for the selection");
  await app.click("menuitem", "Sign offline keys");
  await app.within("dialog").find("button", /^Sign 2 keys/);
  await app.press("Escape");

  await follow("/licenses/00000000-0000-7000-8000-000000000000");
  await app.see("This license does not exist");
  await follow("/nowhere");
  await app.see("There is no such screen");
  await app.press("Ctrl+,");
  await app.find("heading", "Settings");

  await app.fill("Issuer name", `${ARABIC}\n`);
  await app.within("complementary", "Workspace").see(ARABIC);
  expect(await app.inspect(showsStartOfIssuer)).toBe(true);
  await goTo(app, "Overview");
  await app.press("?");
  await app.within("dialog").see("Manual");
  const toast = await (await app.within("region", "Notifications").find("button", "Undo")).getRect();
  expect(toast.y + toast.height).toBeLessThan((await (await app.find("dialog")).getRect()).y);
  await expectLooksRight(app, "shortcuts-toast");
});
