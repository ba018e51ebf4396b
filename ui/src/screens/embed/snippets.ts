/** What a snippet is filled with. It has at least one of `server` and `offlineKeys`. */
export interface Embedded {
  server: { address: string; key: string; staged: readonly string[] } | null;
  offlineKeys: readonly string[];
  product?: { code: string; name: string };
}

type Lines = string | false | null | undefined;

const lines = (...parts: Lines[]) => `${parts.filter((part) => typeof part === "string").join("\n")}\n`;
const quoted = (text: string) => JSON.stringify(text);
const phpQuoted = (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`;
const xmlEscaped = (text: string) => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function serverKeys({ key, staged }: NonNullable<Embedded["server"]>, quote: (text: string) => string): string {
  return staged.length > 0 ? `[${[key, ...staged].map(quote).join(", ")}]` : quote(key);
}

export function phpSnippet({ server, offlineKeys, product }: Embedded): string {
  const online =
    server &&
    lines(
      "// Call activate($key) on your settings page, and validate()->has('sso') anywhere.",
      "// $secret is 16 or more random bytes, different on each site.",
      "function licenseClient(string $file, string $secret, string $domain): Client",
      "{",
      "    return new Client([",
      `        'serverUrl' => ${phpQuoted(server.address)},`,
      `        'publicKey' => ${serverKeys(server, phpQuoted)},`,
      product && `        'product' => '${product.code}',`,
      "        'store' => new FileStore($file),",
      "        'secret' => $secret,",
      "        'domain' => $domain,",
      "    ]);",
      "}",
    );
  const offline =
    offlineKeys.length > 0 &&
    lines(
      "// For a customer with no network: $offlineKey is the text of a .lic file.",
      "function offlineLicense(string $offlineKey, string $deployment): License",
      "{",
      "    $keys = [",
      ...offlineKeys.map((key) => `        '${key}',`),
      "    ];",
      "    return (new Verifier(['publicKey' => $keys, 'deployment' => $deployment]))->verify($offlineKey);",
      "}",
    );
  const uses = lines(
    online && "use Keydesk\\Client\\{Client, FileStore};",
    offline && "use Keydesk\\Client\\Offline\\{License, Verifier};",
  );
  return lines(uses, online, offline);
}

export function nodeSnippet({ server, offlineKeys, product }: Embedded): string {
  const install = [server && "activate(key)", offlineKeys.length > 0 && "activateOffline(lic)"].filter(Boolean);
  return lines(
    'import { fileStore, fingerprint, License } from "@keydesk/client";',
    "",
    `// Call ${install.join(" or ")} on your settings page, and has("sso") anywhere.`,
    "// The secret is 32 or more random characters, kept apart from the file.",
    "export function openLicense({ file, secret, installId, domain }) {",
    "  return License.open({",
    server && `    serverUrl: ${quoted(server.address)},`,
    server && `    publicKey: ${serverKeys(server, quoted)},`,
    offlineKeys.length > 0 &&
      [
        "    offline: {",
        "      publicKey: [",
        ...offlineKeys.map((key) => `        "${key}",`),
        "      ],",
        "    },",
      ].join("\n"),
    product && `    product: "${product.code}",`,
    "    fingerprint: fingerprint({ installId }),",
    "    domain, // For tiers that count domains.",
    "    store: fileStore(file),",
    "    secret,",
    "  });",
    "}",
  );
}

export function rustSnippet(offlineKeys: readonly string[]): string {
  return `use keydesk_verify::{Entitlements, Error, License, PublicKey, Verifier};

const PUBLIC_KEYS: &[&str] = &[
${offlineKeys.map((key) => `    "${key}",`).join("\n")}
];

/// Without a working key, the license answers from the fallback.
pub fn read_license(token: &[u8], deployment: &str) -> Result<License, Error> {
    let keys = PUBLIC_KEYS.iter().map(|key| key.parse()).collect::<Result<Vec<PublicKey>, _>>()?;
    let fallback = Entitlements::new("community");
    Ok(Verifier::new(keys).deployment(deployment).fallback(fallback).verify(token))
}
`;
}

export function joomlaSnippet(address: string, { code, name }: { code: string; name: string }): string {
  const feed = `${address}/api/v1/licensing/updates/${code}.xml`;
  return `<updateservers>
  <server type="extension" name="${xmlEscaped(name)}">${xmlEscaped(feed)}</server>
</updateservers>
<dlid prefix="dlid=" suffix="" />
`;
}

export function keygenSnippet({ address, key }: { address: string; key: string }): string {
  return `import keygen

keygen.settings.api_url = ${quoted(address)}
keygen.settings.public_key = "${key}"
`;
}
