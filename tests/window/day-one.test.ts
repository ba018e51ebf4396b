import { readdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { expect, onTestFinished } from "vitest";
import { test, type App } from "./support";
import { Daemon, freePort } from "./support/daemon";
import { goTo, issue } from "./support/desks";
import { confirm, dismissToasts, show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";
import { CLI_BIN, fromRoot } from "./support/paths";
import { runNodeSnippet, runPhpSnippet } from "./support/snippets";

async function blockOf(app: App, label: string): Promise<string> {
  return (await app.find("group", label)).getProperty("textContent");
}

async function snippet(app: App, client: string): Promise<string> {
  await app.click("tab", client);
  return blockOf(app, `${client} snippet`);
}

test("a first tier is made with its product, and then copied, with no catalog file", async ({ session }) => {
  const cli = session.cli();
  await cli.json("init", "--issuer", "Larkspur Software", "--no-key");
  const app = await session.launch();
  const dialog = app.within("dialog", "New tier");
  await goTo(app, "Catalog");
  await app.click("button", "Add your first tier");
  await app.find("dialog");
  await app.press("Escape");
  await app.gone("dialog");

  await app.click("button", "Add your first tier");
  await dialog.fill("Name", "Pro Café");
  expect(await dialog.value("Key")).toBe("pro-cafe");
  await app.press("Escape");
  await app.find("dialog", "Discard what you typed?");
  await expectLooksRight(app, "tier-discard");
  await app.press("Escape");
  await app.gone("dialog", "Discard what you typed?");
  await expect.poll(() => app.driver.switchTo().activeElement().getProperty("value")).toBe("Pro Café");
  await dialog.fill("Key", "pro");
  await dialog.fill("Name", "Pro");
  await dialog.fill("Product name", "Larkspur Ledger");
  await dialog.fill("Seats", "3");
  await dialog.fill("Price", "149\n");
  await dialog.within("alert").see("A price needs a currency");
  expect(await dialog.value("Product code")).toBe("larkspur-ledger");
  expect((await cli.run("catalog", "export")).stdout.trim()).toBe("");
  await dialog.fill("Currency", "usd");
  await dialog.gone("alert");
  await expectLooksRight(app, "tier-first");
  await confirm(app, "New tier", "Add tier");
  const matrix = app.within("table", "What each tier includes");
  await matrix.see("Price $149 Term 1 year Seats 3");
  const held = await app.find("checkbox", "Larkspur Ledger in Pro");
  expect(await held.getAttribute("aria-checked")).toBe("true");

  await app.click("button", "Edit tier Pro");
  await app.click("button", "Duplicate");
  await expect.poll(() => dialog.value("Key")).toBe("pro-copy");
  await dialog.fill("Name", "Agency");
  await dialog.fill("Seats", "unlimited");
  await expectLooksRight(app, "tier-copy");
  await confirm(app, "New tier", "Add tier");
  await matrix.see("Price $149 $149 Term 1 year 1 year Seats 3 Unlimited");
  await expectLooksRight(app, "catalog-first");
  const key = await issue(cli, "agency", "ada@harbor.example");
  expect(await show(cli, key)).toMatchObject({ products: ["larkspur-ledger"] });

  await app.click("tab", "Tiers");
  await app.click("button", "Actions for Pro");
  await app.click("menuitem", "Duplicate…");
  await dialog.fill("Name", "Agency");
  expect(await dialog.value("Key")).toBe("agency-2");
  await app.press("Escape");
  await confirm(app, "Discard what you typed?", "Discard");
  await app.gone("dialog");
  expect((await cli.run("catalog", "export")).stdout.match(/\[\[tiers]]/g)).toHaveLength(2);
});

test("the commands on Sync start a server, and the snippets on Embed check a key against it", async ({ session }) => {
  const cli = session.cli();
  await cli.json("init", "--issuer", "Larkspur Software", "--no-key");
  await cli.json("catalog", "apply", "tests/fixtures/catalogs/suite.toml");
  const key = await issue(cli, "crm", "ada@harbor.example");
  const app = await session.launch();
  await goTo(app, "Embed");
  await app.see(/This desk works alone.*None yet.*once you have a server or a signing key/);
  await expectLooksRight(app, "embed-empty");
  await app.click("link", "Start a server, or connect to one");
  const commands = await blockOf(app, "commands");
  await expectLooksRight(app, "sync-start");

  // The usual port may be taken, so the variable moves the server, and the help vouches for the address on screen.
  const usual = /connect to http:\/\/(\S+)/.exec(await app.text())?.[1];
  expect((await cli.run("server", "run", "--help")).stdout).toContain(`[default: ${usual},`);
  const listen = `127.0.0.1:${await freePort()}`;
  const env = { ...session.env, PATH: `${dirname(CLI_BIN)}:${session.env.PATH}`, KEYDESK_LISTEN: listen };
  const terminal = new Daemon("sh", ["-ec", `cd\n${commands}`], env);
  onTestFinished(() => terminal.stop());
  const address = `http://${listen}`;
  await terminal.ready(async () => (await fetch(`${address}/healthz`)).ok);
  await app.click("button", "Connect to a server…");
  await app.fill("Server address", address);
  await app.fill("Token", `${terminal.stdout.split("\n")[0]}\n`);
  await app.see("Everything is synced");

  await cli.json("key", "new");
  await cli.json("sync");
  const { token: offlineKey } = await cli.json<{ token: string }>("offline", "issue", key);
  const signing = await cli.json<{ hex: string }>("key", "public");
  const server = await cli.json<{ hex: string }>("server", "public-key", "--data", session.path("home/keydesk-server"));
  await goTo(app, "Embed");
  await app
    .within("region", "What your product must know")
    .see(new RegExp(`${address} Server key .*${server.hex} Signing key .*${signing.hex}.*only on this computer`));
  await app.select("Product", "MokoSuiteCRM");
  await dismissToasts(app);
  await expectLooksRight(app, "embed");
  const install = { key, offlineKey, domain: "harbor.example" };
  expect(await runPhpSnippet(session, await snippet(app, "PHP"), install)).toEqual(["valid", "valid"]);
  expect(await runNodeSnippet(session, await snippet(app, "Node"), install)).toEqual(["valid", "valid"]);
  expect(await snippet(app, "Rust")).toContain(`"${signing.hex}",`);
  expect(await snippet(app, "Keygen")).toContain(
    `api_url = "${address}"\nkeygen.settings.public_key = "${server.hex}"`,
  );
  const feed = /">(http.*)<\/server>/.exec(await snippet(app, "Joomla"))?.[1] ?? "";
  expect(feed).toBe(`${address}/api/v1/licensing/updates/crm.xml`);
  expect(await (await fetch(feed)).text()).toContain("<updates");
  await expectLooksRight(app, "embed-joomla");

  await terminal.stop();
  await app.restart();
  await goTo(app, "Embed");
  await app.see(server.hex);
});

test("the manual opens from anywhere, and its links stay inside the window", async ({ session }) => {
  await session.cli().json("init", "--issuer", "Larkspur Software", "--no-key");
  const app = await session.launch();
  const page = app.within("article", "Manual page");
  const focused = () => {
    const { top } = document.activeElement?.getBoundingClientRect() ?? { top: -1 };
    return top > 0 && top < innerHeight && document.activeElement?.parentElement?.textContent;
  };
  await goTo(app, "Settings");
  await app.click("link", "are free already");
  await page.find("heading", "Catalog and licensing rules");
  expect(await app.driver.switchTo().activeElement().getText()).toBe("Domains");
  expect(await app.inspect(focused)).not.toBe(false);
  await expectLooksRight(app, "manual-anchor");
  await page.click("link", "fallback");
  await expect.poll(() => app.inspect(focused)).toBe("Fallback");
  await page.notSee("<a id");
  await app.click("button", "Back");
  await page.find("heading", "Catalog and licensing rules");

  await goTo(app, "Overview");
  await session.exec("xdotool", "key", "F1");
  await page.find("heading", "Contents");
  await expectLooksRight(app, "manual-contents");
  await page.click("link", "Support guide");
  await page.find("img");
  const widths = () => [...document.images].map((image) => image.naturalWidth);
  await expect.poll(() => app.inspect(widths)).not.toContain(0);
  await expectLooksRight(app, "manual-pictures");

  await app.press("Ctrl+k");
  await app.within("dialog").fill(/Find a/, "manual\n");
  await page.click("link", "Signing keys");
  await page.find("button", "Copy https://age-encryption.org/v1");
  const leaving = () => [...document.links].filter((link) => link.origin !== location.origin).length;
  expect(await app.inspect(leaving)).toBe(0);
  await app.click("button", "Contents");
  await page.click("link", "PHP");
  await page.see("composer require keydesk/client");
  await expectLooksRight(app, "manual-client");

  const sideways = () => {
    const article = document.querySelector("article");
    return article && article.scrollWidth - article.clientWidth;
  };
  const files = await readdir(fromRoot("docs"), { recursive: true });
  for (const file of files.filter((name) => name.endsWith(".md"))) {
    const [title = ""] = (await readFile(fromRoot("docs", file), "utf8")).split("\n");
    await app.driver.executeScript("location.hash = arguments[0]", `/manual/${file.replace(".md", "")}`);
    await expect.poll(() => page.text()).toSatisfy((text: string) => text.startsWith(title.slice("# ".length)));
    expect.soft(await app.inspect(sideways), file).toBe(0);
  }
});
