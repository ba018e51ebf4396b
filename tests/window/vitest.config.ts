import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // Each test runs a display, a keyring and a webview; side by side they would starve each other.
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 15_000, interval: 100 } },
  },
});
