import { Channel } from "@tauri-apps/api/core";
import { useCallback, useRef, useState } from "react";
import { commands, type ProgressUpdate } from "./bindings";

type Work<T> = (job: string, progress: Channel<ProgressUpdate>) => Promise<T>;

let started = 0;

/** Runs a long command where nobody watches its progress. */
export function runJob<T>(work: Work<T>): Promise<T> {
  return work(`job-${++started}`, new Channel());
}

/** Runs a long command with progress. A stopped job rejects with the code `stopped`, and has changed nothing. */
export function useJob() {
  const [progress, setProgress] = useState<ProgressUpdate | null>(null);
  const current = useRef<string | null>(null);

  const run = useCallback(
    <T>(work: Work<T>): Promise<T> =>
      runJob(async (job, channel) => {
        current.current = job;
        setProgress({ done: 0, total: 0 });
        channel.onmessage = (step) => current.current === job && setProgress(step);
        try {
          return await work(job, channel);
        } finally {
          if (current.current === job) {
            current.current = null;
            setProgress(null);
          }
        }
      }),
    [],
  );
  const stop = useCallback(() => {
    if (current.current) void commands.stopJob(current.current);
  }, []);

  /** `progress` is null while nothing runs. */
  return { run, stop, progress };
}
