import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["e2e/*.test.ts"],
    globalSetup: ["test/support/build.ts", "e2e/support/pack.ts", "e2e/support/install-nodes.ts"],
    setupFiles: "test/support/setup.ts",
    testTimeout: 300_000,
    hookTimeout: 900_000,
    maxWorkers: 2,
  },
});
