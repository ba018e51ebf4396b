import type { App } from "./app";
import type { Cli } from "./cli";
import { fromRoot } from "./paths";
import type { Session } from "./session";

export const SUITE = fromRoot("tests/fixtures/catalogs/suite.toml");
export const SELF_HOSTED = fromRoot("tests/fixtures/catalogs/self-hosted.toml");

export const LONG = {
  name: "Worshipful Company of Harbour Chandlers and Sailmakers ".repeat(4).slice(0, 200).trim(),
  email: `${"accounts.payable.".repeat(3)}desk@${"harbour-chandlers-".repeat(3)}group.example`,
  domain: `${"wholesale-storefront-".repeat(2)}eu.${"harbour-chandlers-".repeat(3)}group.example`,
  tier: "Enterprise Unlimited Worldwide with Priority Support and Source Code Escrow",
};

/** A workspace that works alone, with a catalog and no signing key. */
export async function deskWith(session: Session, catalog = SUITE, home = session.home): Promise<Cli> {
  const cli = session.cli(home);
  await cli.json("init", "--issuer", "Larkspur Software", "--no-key");
  await cli.json("catalog", "apply", catalog);
  return cli;
}

/** A desk with a catalog, synced to a new server as its admin. */
export async function connectedDesk(session: Session, catalog = SUITE) {
  const [cli, server] = [await deskWith(session, catalog), await session.server()];
  const token = await server.token("admin", "Mina Okafor");
  await cli.withEnv({ KEYDESK_TOKEN: token }).json("connect", server.url);
  await cli.json("sync");
  return { cli, server, token };
}

/** Gives the new license's key. */
export async function issue(cli: Cli, tier: string, email: string, ...flags: string[]): Promise<string> {
  return (await cli.json<{ key: string }>("license", "issue", "--tier", tier, "--email", email, ...flags)).key;
}

export function goTo(app: App, screen: string): Promise<void> {
  return app.within("navigation", "Screens").click("link", screen);
}
