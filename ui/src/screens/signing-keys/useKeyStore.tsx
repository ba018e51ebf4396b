import { useState } from "react";
import { toAppError } from "@/lib/errors";
import { obstacleOf, type Obstacle } from "./keys";
import { ObstacleNotice } from "./ObstacleNotice";

/**
 * For a form whose work needs the key store. Where that is locked or has lost the key, `notice` says so with its way
 * out, and the form stays as it was filled in. Any other failure is thrown on.
 */
export function useKeyStore(known: Obstacle | null = null) {
  const [met, setMet] = useState<{ obstacle: Obstacle; message: string } | null>(null);

  async function attempt(work: () => Promise<void>): Promise<void> {
    setMet(null);
    try {
      await work();
    } catch (thrown) {
      const found = obstacleOf(thrown);
      if (!found) throw thrown;
      setMet({ obstacle: found, message: toAppError(thrown).message });
    }
  }

  const obstacle = known ?? met?.obstacle ?? null;
  return {
    attempt,
    notice: obstacle && <ObstacleNotice obstacle={obstacle} message={met?.message} onCleared={() => setMet(null)} />,
  };
}
