import { once } from "node:events";
import { createServer, request, type IncomingMessage, type OutgoingHttpHeaders, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Asked {
  path: string;
  headers: OutgoingHttpHeaders;
  body: string;
}

export interface Reply {
  status: number;
  headers: OutgoingHttpHeaders;
  body: string;
}

/** Stands between client and server. To reject is to drop the connection. */
export type Meddling = (asked: Asked, forward: (asked: Asked) => Promise<Reply>) => Reply | Promise<Reply>;

export const PASS: Meddling = (asked, forward) => forward(asked);
export const DOWN: Meddling = () => Promise.reject(new Error("down"));

/** Serves on loopback until the end of the test, and gives the address. */
export async function listen(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Unlike `fetch`, this sends the `Host` that it is given. */
export async function send(origin: string, method: string, { path, headers, body }: Asked): Promise<Reply> {
  const sent = request(origin + path, { method, headers: { ...headers, "content-length": Buffer.byteLength(body) } });
  const [reply] = (await once(sent.end(body), "response")) as [IncomingMessage];
  return { status: reply.statusCode ?? 0, headers: reply.headers, body: await text(reply) };
}

export async function startRelay(upstream: string) {
  const relay = { url: "", meddle: PASS, asked: [] as Asked[] };
  relay.url = await listen((incoming, response) => {
    const answer = async () => {
      const asked = { path: incoming.url ?? "", headers: incoming.headers, body: await text(incoming) };
      relay.asked.push(asked);
      const { status, headers, body } = await relay.meddle(asked, (sent) => send(upstream, "POST", sent));
      response.writeHead(status, { ...headers, "content-length": Buffer.byteLength(body) }).end(body);
    };
    answer().catch(() => response.destroy());
  });
  return relay;
}
