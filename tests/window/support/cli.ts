import { execFile } from "node:child_process";
import { CLI_BIN, fromRoot } from "./paths";

export interface CliResult {
  status: number;
  stdout: string;
  stderr: string;
}

export class CliError extends Error {
  constructor(
    args: string[],
    readonly result: CliResult,
  ) {
    super(`keydesk ${args.join(" ")} exited with ${result.status}:\n${result.stdout}${result.stderr}`);
  }
}

/** The `keydesk` binary. Relative paths start at the repository's root. */
export class Cli {
  constructor(private readonly env: NodeJS.ProcessEnv) {}

  withEnv(env: NodeJS.ProcessEnv): Cli {
    return new Cli({ ...this.env, ...env });
  }

  /** Gives the exit status instead of throwing on it. */
  run(...args: string[]): Promise<CliResult> {
    return new Promise((resolve, reject) => {
      const options = { env: this.env, cwd: fromRoot(), maxBuffer: 256 * 1024 * 1024, timeout: 170_000 };
      execFile(CLI_BIN, args, options, (error, stdout, stderr) => {
        const status = error ? error.code : 0;
        if (typeof status === "number") resolve({ status, stdout, stderr });
        else reject(new Error(`Could not run ${CLI_BIN}`, { cause: error }));
      });
    });
  }

  /** Runs with `--json`, expects success, and gives the parsed reply. */
  async json<Reply = unknown>(...args: string[]): Promise<Reply> {
    const result = await this.run(...args, "--json");
    if (result.status !== 0) throw new CliError(args, result);
    return JSON.parse(result.stdout) as Reply;
  }
}
