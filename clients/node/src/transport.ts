import { bytesOf, concat, fromBase64, randomBytes, sha256, toBase64, toHex, type Bytes } from "./bytes.js";
import { LicenseError } from "./error.js";
import { object, parse, string, type Guard } from "./shape.js";
import type { PublicKeys } from "./signature.js";

const MAX_REPLY_BYTES = 1024 * 1024;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const BAD_SIGNATURE =
  "The license server's reply does not match this product's public key. Either the product has the wrong key, or a proxy changed the address or the reply.";

const isFailure = object({ error: object({ code: string, message: string }) });

/** The server's signed word that this license does not work here. */
export class Refusal extends LicenseError {}

/** Sends requests, and believes only replies that the server signed for that very request. */
export class Transport {
  readonly #base: URL;
  readonly #keys: PublicKeys;
  readonly #timeout: number;

  constructor(serverUrl: string, keys: PublicKeys, timeout: number) {
    try {
      this.#base = new URL(`${serverUrl.replace(/\/+$/, "")}/api/v1/licensing/`);
    } catch (cause) {
      throw new TypeError("The `serverUrl` option must be a whole URL, like https://licenses.example.com.", { cause });
    }
    const { protocol, hostname } = this.#base;
    if (protocol !== "https:" && !(protocol === "http:" && LOOPBACK.test(hostname))) {
      throw new TypeError("The server's URL must be https, since requests carry the license key.");
    }
    this.#keys = keys;
    this.#timeout = timeout;
  }

  async post<T>(route: string, request: object, guard: Guard<T>): Promise<T> {
    const { status, body } = await this.#exchange(route, JSON.stringify(request));
    const answer = status === 200 ? parse(body, guard) : undefined;
    if (answer) return answer;

    const error = status >= 400 && status < 500 ? parse(body, isFailure)?.error : undefined;
    if (!error) throw unreachable(`It answered with status ${status}.`);
    if (isPassing(error)) throw unreachable(`It answered with status ${status}. ${error.message}`);
    throw new (REFUSALS.has(error.code) ? Refusal : LicenseError)(error.code, error.message);
  }

  async #exchange(route: string, request: string): Promise<{ status: number; body: Bytes }> {
    // The signature covers the query. The nonce in it stops replay, and the digest stops a swapped request.
    const query = `nonce=${toHex(randomBytes(16))}&digest=${toHex(await sha256(request))}`;
    const url = new URL(`${route}?${query}`, this.#base);
    let reply, body;
    try {
      reply = await fetch(url, {
        method: "POST",
        headers: { "Content-Type": "application/json", "Keygen-Accept-Signature": 'algorithm="ed25519"' },
        body: request,
        credentials: "omit",
        redirect: "error",
        signal: AbortSignal.timeout(this.#timeout),
      });
      body = await readBody(reply);
    } catch (cause) {
      throw unreachable("Check the network connection.", cause);
    }

    const signed = [
      `(request-target): post ${url.pathname}${url.search}`,
      `host: ${url.host}`,
      // Proxies rewrite `Date`, but leave this copy alone.
      `date: ${reply.headers.get("Keygen-Date") ?? ""}`,
      `digest: sha-256=${toBase64(await sha256(body))}`,
    ].join("\n");
    const signature = /\bsignature="([^"]*)"/.exec(reply.headers.get("Keygen-Signature") ?? "")?.[1];
    if (!signature) throw unreachable(`The reply, with status ${reply.status}, did not carry its signature.`);
    // A forgery looks the same as a wrong key, so this is no answer either: it neither ends nor prolongs a license.
    if (!(await this.#keys.signed(bytesOf(signed), fromBase64(signature)))) {
      throw new LicenseError("bad_signature", BAD_SIGNATURE);
    }
    return { status: reply.status, body };
  }
}

/** Told by code, because the signature does not cover the status. */
const REFUSALS = new Set([
  "invalid_dlid",
  "revoked",
  "suspended",
  "cancelled",
  "expired",
  "no_entitlement",
  "binding_required",
  "domain_mismatch",
  "ip_not_allowed",
  "not_activated",
  "domain_limit",
  "machine_limit",
]);

/** The server is busy, or the request was held up or changed on its way. */
function isPassing({ code, message }: { code: string; message: string }): boolean {
  return ["rate_limited", "timeout", "too_large", "unavailable"].includes(code) || message.includes("`digest`");
}

async function readBody(reply: Response): Promise<Bytes> {
  // Not every browser can iterate over a stream.
  const reader = (reply.body as ReadableStream<Uint8Array> | null)?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let chunk; (chunk = (await reader?.read())?.value);) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) {
      await reader?.cancel();
      throw new RangeError("The reply is too long to be the license server's.");
    }
    chunks.push(chunk);
  }
  return concat(chunks);
}

function unreachable(detail: string, cause?: unknown): LicenseError {
  return new LicenseError("unreachable", `The license server could not be reached. ${detail}`, { cause });
}
