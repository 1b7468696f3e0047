import { expect, test } from "vitest";
import { FIRST_ALLOWANCE, gapAfter, isHot, spend, WINDOW_CALLS } from "../../runtime/sites/skipping/standing-down.ts";

/** How many calls are timed before a function stands down, up to a million. */
function timedCalls({ periodMs, callMs }) {
  let allowance = FIRST_ALLOWANCE;
  for (let calls = WINDOW_CALLS; calls < 1e6; calls += WINDOW_CALLS) {
    allowance = spend(allowance, calls * periodMs);
    if (isHot(allowance, WINDOW_CALLS * callMs, WINDOW_CALLS * periodMs)) return calls;
  }
  return Infinity;
}

test("a short function in a tight loop stands down after about 10,000 calls", () => {
  expect(timedCalls({ periodMs: 0.001, callMs: 0.0005 })).toBeCloseTo(10_100, -2);
});

test("so does a deep recursion, whose calls are long and close together", () => {
  expect(timedCalls({ periodMs: 0.001, callMs: 5 })).toBeCloseTo(10_100, -2);
});

test("one that is called 10,000 times a second does not", () => {
  expect(timedCalls({ periodMs: 0.1, callMs: 0.0005 })).toBe(Infinity);
});

test("in a thread that has used its allowance, a long function does not, and a short one does", () => {
  const used = spend({ calls: 0, atMs: 7 }, 7);
  expect([0.2, 0.05].map((ms) => isHot(used, WINDOW_CALLS * ms, 1000))).toEqual([false, true]);
});

test("the gaps vary, and their mean grows with the calls up to a limit", () => {
  const gaps = (calls) => Array.from({ length: 10_000 }, () => gapAfter(calls));
  const mean = (calls) => gaps(calls).reduce((a, b) => a + b) / 10_000;
  expect(new Set(gaps(800)).size).toBe(400);
  expect(mean(800)).toBeCloseTo(200, -1);
  expect(mean(1e12) / 4096).toBeCloseTo(1, 1);
});
