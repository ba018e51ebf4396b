import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";

export interface Inbox {
  port: number;
  /** Each with its headers, as it crossed the wire. */
  mails: string[];
  /** While set, the answer to each recipient. */
  refusal: string | null;
}

/** A mail server on loopback until the test ends. */
export async function smtpServer(): Promise<Inbox> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  const inbox: Inbox = { port: (server.address() as AddressInfo).port, mails: [], refusal: null };
  server.on("connection", (socket) => converse(socket, inbox));
  return inbox;
}

function converse(socket: Socket, inbox: Inbox): void {
  const say = (reply: string) => socket.write(`${reply}\r\n`);
  let mail: string[] | null = null;
  const lines = createInterface({ input: socket, crlfDelay: Infinity });
  lines.on("error", () => socket.destroy());
  lines.on("line", (line) => {
    if (mail && line !== ".") {
      mail.push(line);
    } else if (line === "DATA") {
      mail = [];
      say("354 Go on");
    } else {
      if (mail) inbox.mails.push(mail.join("\n"));
      mail = null;
      say((line.startsWith("RCPT") && inbox.refusal) || "250 OK");
    }
  });
  say("220 mail.example");
}
