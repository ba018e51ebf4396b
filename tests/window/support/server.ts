import { Cli } from "./cli";
import { Daemon, freePort } from "./daemon";
import { CLI_BIN } from "./paths";

export interface Verdict {
  valid: boolean;
  reason: string | null;
  tier: string | null;
  products: string[];
}

/** A real `keydesk server` on loopback. After `stop`, `start` brings it back with the same address and data. */
export class Server {
  private port?: number;
  private daemon?: Daemon;

  constructor(
    readonly data: string,
    private readonly env: NodeJS.ProcessEnv,
  ) {}

  get url(): string {
    return `http://127.0.0.1:${this.port ?? 0}`;
  }

  async start(): Promise<void> {
    await this.stop();
    this.port ??= await freePort();
    this.daemon = new Daemon(
      CLI_BIN,
      ["server", "run", "--data", this.data, "--listen", `127.0.0.1:${this.port}`],
      this.env,
    );
    await this.daemon.ready(async () => (await fetch(`${this.url}/healthz`)).ok);
  }

  async stop(): Promise<void> {
    await this.daemon?.stop();
  }

  async token(role: "viewer" | "support" | "admin" | "shop" = "admin", name: string = role): Promise<string> {
    const args = ["server", "token", "--data", this.data, "--role", role, "--name", name];
    return (await new Cli(this.env).json<{ token: string }>(...args)).token;
  }

  async request(method: string, path: string, { body, token }: { body?: unknown; token?: string } = {}) {
    const reply = await fetch(this.url + path, {
      method,
      headers: { "content-type": "application/json", ...(token ? { authorization: `Bearer ${token}` } : {}) },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    const text = await reply.text();
    return { status: reply.status, body: text ? (JSON.parse(text) as unknown) : null };
  }

  /** Asks as a customer's site does. */
  async validate(query: { dlid: string } & Record<string, string>): Promise<Verdict> {
    const { status, body } = await this.request("GET", `/api/v1/licensing/validate?${new URLSearchParams(query)}`);
    if (status !== 200) throw new Error(`validate answered ${status}: ${JSON.stringify(body)}`);
    return body as Verdict;
  }
}
