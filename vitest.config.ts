import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: "test/support/setup.ts",
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
});
