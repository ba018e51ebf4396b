import { text } from "node:stream/consumers";
import { expect } from "vitest";
import { test, type Cli, type Server, type Session } from "./support";
import { connectedDesk, goTo, issue } from "./support/desks";
import { confirm, dismissToasts, openLicense, show } from "./support/licenses";
import { expectLooksRight } from "./support/looks";
import { listen } from "./support/peers";

async function colleague(session: Session, server: Server, name: string): Promise<Cli> {
  const cli = session.cli(session.path(name));
  await cli.withEnv({ KEYDESK_TOKEN: await server.token("support", name) }).json("connect", server.url);
  await cli.json("sync");
  return cli;
}

async function revoke(server: Server, token: string, name: string, removeCopy: boolean): Promise<void> {
  const tokens = (await server.request("GET", "/api/v1/tokens", { token })).body as { id: string; name: string }[];
  const path = `/api/v1/tokens/${tokens.find((each) => each.name === name)?.id}?remove_copy=${removeCopy}`;
  expect((await server.request("DELETE", path, { token })).status).toBe(204);
}

const holds = async (cli: Cli, key: string) => (await cli.run("license", "show", key)).status === 0;

test("an admin sees the desks, and asks revoked ones to remove their copy, at once or later", async ({ session }) => {
  const { cli, server } = await connectedDesk(session);
  const key = await issue(cli, "crm", "ada@harbor.example");
  await cli.json("sync");
  const [tomas, lena] = [await colleague(session, server, "Tomas Berg"), await colleague(session, server, "Lena Voss")];
  const version = (await cli.run("--version")).stdout.trim().split(" ").at(-1);

  const app = await session.launch();
  const desk = (name: RegExp) => app.within("table", "Desks").within("row", name);
  await goTo(app, "Sync");
  await app.see(`Server: Keydesk ${version}`);
  await app.notSee("updated on the server");
  await goTo(app, "Settings");
  await app.click("tab", "API tokens");
  await desk(/Mina/).see(`Mina Okafor Admin ${version}`);
  await desk(/Tomas/).see(new RegExp(`Support ${version} (just now|.* ago) Current`));

  await app.click("button", "Revoke Tomas Berg");
  await app.click("checkbox", "Also ask its desks to remove their copy");
  await expectLooksRight(app, "token-revoke");
  await confirm(app, "Revoke this token?", "Revoke token");
  await desk(/Tomas/).see("Asked to remove copy");
  await app.click("button", "Revoke Lena Voss");
  await confirm(app, "Revoke this token?", "Revoke token");
  await desk(/Lena/).see("Revoked Still holds its copy");
  await dismissToasts(app);
  await expectLooksRight(app, "desks");
  for (const each of [tomas, lena]) expect((await each.run("sync")).status).not.toBe(0);
  expect([await holds(tomas, key), await holds(lena, key)]).toEqual([false, true]);

  await app.click("button", "Remove copies Lena Voss");
  await expectLooksRight(app, "token-remove-copies");
  await confirm(app, "Ask its desks to remove their copy?", "Ask to remove");
  await desk(/Tomas/).see("Copy removed");
  await desk(/Lena/).see("Asked to remove copy");
  expect(await app.count("button", /^Remove copies/)).toBe(0);
  await lena.run("sync");
  expect(await holds(lena, key)).toBe(false);
  await app.within("region", "Desks").click("button", "Refresh");
  await desk(/Lena/).see("Copy removed");
});

test("a revoked desk with unsent changes removes its copy only once its user agrees", async ({ session }) => {
  const { cli, server, token } = await connectedDesk(session);
  const key = await issue(cli, "crm", "ada@harbor.example", "--name", "Harbor Supplies");
  await cli.json("sync");
  const tomas = await colleague(session, server, "Tomas Berg");
  await revoke(server, token, "Tomas Berg", false);

  const app = await session.launch({ home: session.path("Tomas Berg") });
  await app.within("region", "Connection").see("Token revoked");
  await expectLooksRight(app, "revoked-banner");
  await app.click("button", "See what to do");
  await app.see("Remove the copy, or ask an admin for a new token");
  await tomas.json("license", "change-tier", key, "pos");
  await revoke(server, token, "Tomas Berg", true);
  await app.click("button", "Sync now");
  await app.see(/An admin asks you to remove this desk's copy.*1 unsent change/);
  await expectLooksRight(app, "revoked");
  await app.click("button", "Remove this desk's copy…");
  await app.within("dialog").see("1 unsent change will be lost");
  await expectLooksRight(app, "revoked-remove");
  await confirm(app, "Remove this desk's copy?", "Cancel");
  expect(await show(tomas, key)).toMatchObject({ tier: "pos" });

  await app.click("button", "Remove this desk's copy…");
  await app.fill("Type remove to confirm", "remove\n");
  await app.find("heading", "This desk's copy was removed");
  await expectLooksRight(app, "copy-removed");
  expect(await holds(tomas, key)).toBe(false);
  await expect
    .poll(async () => (await server.request("GET", "/api/v1/desks", { token })).body)
    .toContainEqual(expect.objectContaining({ name: "Tomas Berg", state: "removed_copy" }));

  await app.restart();
  await app.find("heading", "This desk's copy was removed");
  await app.click("button", "Enter a new token…");
  await app.fill("Token", `${await server.token("support", "Tomas again")}\n`);
  await app.within("region", "Connection").see("Synced");
  await (await openLicense(app, key)).see("Harbor Supplies");
  expect(await show(tomas, key)).toMatchObject({ tier: "crm" });

  // With nothing unsent, nobody is asked, and the open license leaves the screen.
  await revoke(server, token, "Tomas again", true);
  await expect.poll(() => app.text(), { timeout: 30_000 }).toContain("an admin asked for the removal");
  await app.notSee("Harbor");
  expect(await holds(tomas, key)).toBe(false);
});

test("what an older server cannot do is named, on the sync screen and at each action", async ({ session }) => {
  const { cli, server, token } = await connectedDesk(session);
  await issue(cli, "crm", "ada@harbor.example");
  await server.token("support", "Tomas Berg");
  // The real server, but for a hello that offers no features.
  const older = await listen((request, reply) => {
    void (async () => {
      const sent = await text(request);
      const asked = { token, body: sent ? (JSON.parse(sent) as unknown) : undefined };
      const { status, body } = await server.request(request.method ?? "GET", request.url ?? "/", asked);
      const answer = request.url?.endsWith("/hello") ? { ...(body as object), features: [] } : body;
      reply.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(answer));
    })().catch(() => reply.destroy());
  });
  await cli.withEnv({ KEYDESK_TOKEN: token }).json("connect", older);

  const app = await session.launch();
  await goTo(app, "Sync");
  await app.see(/need Keydesk updated on the server erasing or exporting a customer/i);
  await expectLooksRight(app, "sync-older-server");
  await goTo(app, "Settings");
  await app.click("tab", "API tokens");
  await app.within("region", "Desks").see("The server needs an update");
  await expectLooksRight(app, "desks-older-server");
  await app.click("button", "Revoke Tomas Berg");
  expect(await (await app.find("checkbox", /remove their copy/)).isEnabled()).toBe(false);
  await confirm(app, "Revoke this token?", "Revoke token");
  await app.within("table", "API tokens").see(/Tomas Berg Support .* Revoked/);
  await (await openLicense(app, "ada@harbor.example")).click("link", "Open customer");
  await app.find("table", "Their licenses");
  await app.click("button", "More actions");
  await app.click("menuitem", "Erase…");
  await app.within("dialog").see("The server is too old for erasing or exporting a customer");
});
