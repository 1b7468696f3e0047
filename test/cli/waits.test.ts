import { expect, test } from "vitest";
import { sampledWaitMs } from "../../agent/sampler/waits.ts";

/** Takes each sample's time since the one before: above 0 for an idle sample, and below for one of JavaScript. */
function waitMs(times: number[], circumstances: object) {
  const timeDeltas = times.map((ms) => Math.abs(ms) * 1000);
  const nodes = [{ id: 1, callFrame: { functionName: "(idle)" } }];
  const profile = {
    nodes,
    samples: times.map((ms) => (ms > 0 ? 1 : 2)),
    timeDeltas,
    startTime: 0,
    endTime: timeDeltas.reduce((a, b) => a + b),
  };
  return sampledWaitMs(profile, {
    isShielded: false,
    keptMs: Infinity,
    cpuMs: 0,
    sleptMs: 0,
    waits: Number.NaN,
    ...circumstances,
  });
}

const POLLING = [-20, ...Array(100).fill(1)];

test.each([
  ["nothing but signals", { cpuMs: 24, waits: 120 }, 100],
  ["native work, by the processor's time", { cpuMs: 85 }, 40],
  ["native work on a busy machine, by the count of waits", { cpuMs: 24, waits: 10 }, 10],
  ["native work, beside a sleep that used no processor", { cpuMs: 65, sleptMs: 20 }, 40],
  ["only its end kept", { keptMs: 30 }, 30],
])("a poll phase of 100 ms with %s", (_, circumstances, expected) => {
  expect(waitMs(POLLING, circumstances)).toBeCloseTo(expected);
});

test("in a shielded thread, only a long gap is known to be a wait", () => {
  expect(waitMs([1, 1, 300, -50, 1], { isShielded: true })).toBe(300);
});
