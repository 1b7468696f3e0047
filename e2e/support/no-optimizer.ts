import { beforeAll, vi } from "vitest";

/** Every Node that the suite starts then runs without V8's optimizer. It is for tools that build a few lines and end. */
export function withoutOptimizer() {
  beforeAll(() => {
    vi.stubEnv("NODE_OPTIONS", `--require "${import.meta.dirname}/no-optimizer.cjs"`);
    return () => vi.unstubAllEnvs();
  });
}
