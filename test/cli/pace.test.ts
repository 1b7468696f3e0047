import fc from "fast-check";
import { expect, test } from "vitest";
import { earlyWaitMs, FIRST_PACE, nextPace } from "../../agent/sampler/pace.ts";

/** Collects when it is due, for a program whose samples each add so many nodes. Gives the last of 50 collections. */
function settle(nodesEach: number, ownShare = 0) {
  let [pace, nodes] = [{ ...FIRST_PACE, waitMs: 20 }, 0];
  for (let round = 0; round < 50; round++) {
    const periodMs = pace.waitMs;
    nodes = (periodMs / pace.intervalMs) * nodesEach;
    pace = nextPace(pace, { nodes, samples: 0, periodMs, ownMs: periodMs * ownShare });
  }
  return { ...pace, nodes };
}

test("a collection has few nodes, and the profile is never ten seconds old", () => {
  const property = fc.property(fc.integer({ min: 0, max: 255 }), (nodesEach) => {
    const { nodes, waitMs } = settle(nodesEach);
    expect(nodes).toBeLessThan(3100);
    expect(waitMs).toBeLessThanOrEqual(5000);
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 1) });
});

test.each([
  ["shallow stacks", 2, 0, 1],
  ["new stacks of some depth", 10, 0, 5],
  ["our own deep stacks", 50, 1, 1],
])("the interval for %s", (_, nodesEach, ownShare, intervalMs) => {
  expect(settle(nodesEach, ownShare).intervalMs).toBe(intervalMs);
});

test("the long interval takes over after five seconds of work", () => {
  const after = (pace, samples: number) => nextPace(pace, { nodes: 10, samples, periodMs: 5000, ownMs: 0 });
  const first = after(FIRST_PACE, 4000);
  expect([first, after(first, 10), after(first, 2000)].map(({ intervalMs }) => intervalMs)).toEqual([1, 1, 5]);
});

test("early collections take no more than a fiftieth of the time", () => {
  let [pace, allMs, costMs] = [FIRST_PACE, 0, 0];
  while (allMs < 100_000) {
    const periodMs = earlyWaitMs(pace);
    pace = nextPace({ ...pace, waitMs: 5000 }, { nodes: 500, samples: 0, periodMs, ownMs: 0 });
    [allMs, costMs] = [allMs + periodMs, costMs + 5];
  }
  expect(costMs / allMs).toBeCloseTo(0.02, 2);
});
