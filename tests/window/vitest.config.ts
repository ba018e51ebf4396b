import { defineConfig } from "vitest/config";
import { fromRoot } from "./support/paths";

export default defineConfig({
  // For the snippet that the window gives to a Node product.
  resolve: { alias: { "@keydesk/client": fromRoot("clients/node/src/index.ts") } },
  test: {
    // Each test runs a display, a keyring and a webview; side by side they would starve each other.
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 15_000, interval: 100 } },
  },
});
