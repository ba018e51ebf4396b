import { mergeConfig } from "vitest/config";
import tests from "../vitest.config";

export default mergeConfig(tests, {
  test: { include: ["bench/launch.ts", "bench/scale.ts"], disableConsoleIntercept: true },
});
