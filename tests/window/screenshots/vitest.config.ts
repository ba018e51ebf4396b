import { mergeConfig } from "vitest/config";
import tests from "../vitest.config";

// The pictures are taken with the tests' harness, but never in a test run, which must leave the docs alone.
export default mergeConfig(tests, { test: { include: ["screenshots/retake.ts"] } });
