import { defineConfig } from "vitest/config";
import { commonSettings } from "./test/support/config.ts";

export default defineConfig({
  test: {
    ...commonSettings([
      "cases",
      "cli/run",
      "behaviour",
      "rules",

      "build",
      "returned",
      "stood-down",
    ]),
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
});
