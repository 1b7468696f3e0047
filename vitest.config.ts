import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: "test/support/setup.ts",
    maxWorkers: "100%", // The tests mostly wait for child processes.
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
});
