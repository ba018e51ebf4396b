import type { Cli } from "./cli";
import { issue, SELF_HOSTED } from "./desks";
import type { Session } from "./session";

export interface PublicKey {
  kid: string;
  hex: string;
  base64: string;
  pem: string;
}

/** Makes the session's workspace, with a signing key and the self-hosted catalog. */
export async function selfHostedVendor(session: Session): Promise<{ cli: Cli; key: PublicKey }> {
  const cli = session.cli();
  const { public_key: key } = await cli.json<{ public_key: PublicKey }>("init", "--issuer", "Fernhill Software");
  await cli.json("catalog", "apply", SELF_HOSTED);
  return { cli, key };
}

/** Issues a Team license, and gives its key. */
export function issueTeam(cli: Cli, name: string, email: string): Promise<string> {
  return issue(cli, "team", email, "--name", name);
}

/** What a product that trusts `key` makes of a file. */
export async function verifyOffline(cli: Cli, file: string, key: Pick<PublicKey, "hex">, ...options: string[]) {
  const { stdout } = await cli.run("offline", "verify", file, "--json", ...options, "--public-key", key.hex);
  return JSON.parse(stdout) as { state: string; claims: Record<string, unknown> | null };
}
