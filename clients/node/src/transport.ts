import { createHash, randomBytes, type KeyObject } from "node:crypto";
import { LicenseError } from "./error.js";
import { object, parse, string, type Guard } from "./shape.js";
import { isSigned, publicKeys } from "./signature.js";

const MAX_REPLY_BYTES = 1024 * 1024;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

const isFailure = object({ error: object({ code: string, message: string }) });

/** The server's signed word that this license does not work here. */
export class Refusal extends LicenseError {}

/** Sends requests, and believes only replies that the server signed for that very request. */
export class Transport {
  readonly #base: URL;
  readonly #keys: KeyObject[];
  readonly #timeout: number;

  constructor(serverUrl: string, publicKey: string | readonly string[], timeout: number) {
    this.#base = new URL(`${serverUrl.replace(/\/+$/, "")}/api/v1/licensing/`);
    const { protocol, hostname } = this.#base;
    if (protocol !== "https:" && !(protocol === "http:" && LOOPBACK.test(hostname))) {
      throw new TypeError("The server's URL must be https, since requests carry the license key.");
    }
    this.#keys = publicKeys(publicKey);
    this.#timeout = timeout;
  }

  async post<T>(route: string, request: object, guard: Guard<T>): Promise<T> {
    const { status, body } = await this.#exchange(route, JSON.stringify(request));
    const answer = status === 200 ? parse(body, guard) : undefined;
    if (answer) return answer;

    const error = status >= 400 && status < 500 ? parse(body, isFailure)?.error : undefined;
    if (!error || isPassing(error)) throw unreachable(`It answered with status ${status}.`);
    throw new (REFUSALS.has(error.code) ? Refusal : LicenseError)(error.code, error.message);
  }

  async #exchange(route: string, request: string): Promise<{ status: number; body: Buffer }> {
    // The signature covers the query. The nonce in it stops replay, and the digest stops a swapped request.
    const query = `nonce=${randomBytes(16).toString("hex")}&digest=${sha256(request, "hex")}`;
    const url = new URL(`${route}?${query}`, this.#base);
    let reply, body;
    try {
      reply = await fetch(url, {
        method: "POST",
        headers: { "Content-Type": "application/json", "Keygen-Accept-Signature": 'algorithm="ed25519"' },
        body: request,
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
      `digest: sha-256=${sha256(body, "base64")}`,
    ].join("\n");
    const signature = /\bsignature="([^"]*)"/.exec(reply.headers.get("Keygen-Signature") ?? "")?.[1] ?? "";
    if (!isSigned(this.#keys, Buffer.from(signed), Buffer.from(signature, "base64"))) {
      throw unreachable(`The reply, with status ${reply.status}, did not carry its signature.`);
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

async function readBody(reply: Response): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (reply.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) throw new RangeError("The reply is too long to be the license server's.");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function sha256(data: string | Buffer, encoding: "hex" | "base64"): string {
  return createHash("sha256").update(data).digest(encoding);
}

function unreachable(detail: string, cause?: unknown): LicenseError {
  return new LicenseError("unreachable", `The license server could not be reached. ${detail}`, { cause });
}
