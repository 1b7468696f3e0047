import { defineConfig } from "vitest/config";
import { commonSettings } from "../test/support/config.ts";

const common = commonSettings([
  "e2e/run",
  "waits",
  "install",
  "e2e/endings",
  "build",
  "e2e/run-tsc",
  "cases",
  "bundler-hosts",
  "run-profile",
  "e2e/run-neighbours",
  "real-code",
  "behaviour",
  "next",
  "returned",
]);

export default defineConfig({
  test: {
    ...common,
    include: ["e2e/*.test.ts", "e2e/slow/*.test.ts"],
    globalSetup: [...common.globalSetup, "e2e/support/pack.ts", "e2e/support/install-nodes.ts"],
    testTimeout: 300_000,
    hookTimeout: 900_000,
  },
});
