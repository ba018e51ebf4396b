import { useState } from "react";
import { obstacleOf, type Obstacle } from "./keys";
import { ObstacleNotice } from "./ObstacleNotice";

/**
 * For a form whose work needs the key store. Where that is locked or has lost the key, `notice` says so with its way
 * out, and the form stays as it was filled in. Any other failure is thrown on.
 */
export function useKeyStore(known: Obstacle | null = null) {
  const [met, setObstacle] = useState<Obstacle | null>(null);

  async function attempt(work: () => Promise<void>): Promise<void> {
    setObstacle(null);
    try {
      await work();
    } catch (thrown) {
      const found = obstacleOf(thrown);
      if (!found) throw thrown;
      setObstacle(found);
    }
  }

  const obstacle = known ?? met;
  return { attempt, notice: obstacle && <ObstacleNotice obstacle={obstacle} onCleared={() => setObstacle(null)} /> };
}
