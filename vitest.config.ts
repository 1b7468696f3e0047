import { defineConfig } from "vitest/config";
import { commonSettings } from "./test/support/config.ts";

export default defineConfig({
  test: {
    ...commonSettings(["cases", "cli/run", "rules", "build", "cli/lines", "compare", "returned", "behaviour"]),
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
});
