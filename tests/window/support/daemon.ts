import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { waitFor } from "./wait";

const running = new Set<Daemon>();

function killAll(): void {
  for (const daemon of running) daemon.signal("SIGKILL");
}

// A process group of its own puts a daemon out of Ctrl-C's reach, so an interrupted run has to end it.
process.once("exit", killAll);
for (const signal of ["SIGINT", "SIGTERM"] as const) {
  process.once(signal, () => {
    killAll();
    process.kill(process.pid, signal);
  });
}

/** A background process in its own process group, so that stopping it also stops what it started. */
export class Daemon {
  stdout = "";
  /** Both streams, for failure reports. */
  log = "";
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;

  constructor(
    private readonly command: string,
    args: string[],
    env: NodeJS.ProcessEnv,
    input = "",
  ) {
    this.child = spawn(command, args, { env, detached: true });
    this.ended = once(this.child, "exit").catch((error: unknown) => (this.log += String(error)));
    this.child.stdout?.on("data", (chunk: Buffer) => {
      this.stdout += chunk.toString();
      this.log += chunk.toString();
    });
    this.child.stderr?.on("data", (chunk: Buffer) => (this.log += chunk.toString()));
    this.child.stdin?.on("error", (error) => (this.log += String(error))).end(input);
    running.add(this);
  }

  /** Waits for `probe`; when it never passes, stops the process and reports what it printed. */
  async ready<Value>(probe: () => Value | Promise<Value>) {
    try {
      return await waitFor(`${this.command} to start`, probe, 30_000);
    } catch (cause) {
      await this.stop();
      throw new Error(`${this.command} did not start:\n${this.log}`, { cause });
    }
  }

  async stop(): Promise<void> {
    this.signal("SIGTERM");
    const impatience = setTimeout(() => this.signal("SIGKILL"), 5_000);
    await this.ended;
    clearTimeout(impatience);
    this.signal("SIGKILL");
    running.delete(this);
  }

  signal(signal: NodeJS.Signals): void {
    if (this.child.pid === undefined || !running.has(this)) return;
    try {
      process.kill(-this.child.pid, signal);
    } catch {
      // The whole group has already gone.
    }
  }
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}
