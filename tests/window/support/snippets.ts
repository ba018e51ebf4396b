// Runs what the Embed screen shows, unchanged, on the real clients. Each gives the states online and offline.

import { writeFile } from "node:fs/promises";
import { fromRoot } from "./paths";
import type { Session } from "./session";

interface Install {
  key: string;
  offlineKey: string;
  domain: string;
}

const SECRET = "a made-up secret that is long enough";

export async function runPhpSnippet(session: Session, snippet: string, install: Install): Promise<unknown> {
  const caller = `
    [, $autoload, $file, $secret, $key, $offlineKey, $domain] = $argv;
    require $autoload;
    $online = licenseClient($file, $secret, $domain)->activate($key);
    echo json_encode([$online->state(), offlineLicense($offlineKey, $domain)->state()]);`;
  const script = session.path("product.php");
  await writeFile(script, `<?php\n${snippet}\n${caller}`);
  const given = [session.path("php-license"), SECRET, install.key, install.offlineKey, install.domain];
  return JSON.parse(await session.exec("php", script, fromRoot("clients/php/tests/autoload.php"), ...given));
}

interface NodeProduct {
  openLicense: (
    options: Record<string, string>,
  ) => Promise<Record<"activate" | "activateOffline", (key: string) => Promise<{ state: string }>> & { close(): void }>;
}

export async function runNodeSnippet(session: Session, snippet: string, install: Install): Promise<string[]> {
  const script = session.path("product.ts");
  await writeFile(script, snippet);
  const { openLicense } = (await import(script)) as NodeProduct;
  const { key, offlineKey, domain } = install;
  const license = await openLicense({ file: session.path("node-license"), secret: SECRET, installId: "one", domain });
  const states = [(await license.activate(key)).state, (await license.activateOffline(offlineKey)).state];
  license.close();
  return states;
}
