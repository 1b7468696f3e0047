// The runtime's figures against exact ones, on a clock that the test moves.
import fc from "fast-check";
import { expect, test } from "vitest";
import { RELEASE } from "../../runtime/model/release.ts";

let time = 0;
performance.now = () => time;
process.env.TIMED = "quiet";
const { site } = await import("../../runtime/entries/runtime.ts");
const { merge, reset, snapshot } = await import("../../runtime/entries/index.ts");

const SEEDED = { seed: 1, numRuns: 200 };
const DAY_MS = 86_400_000;

function call(name: string, body: () => void, ok = true) {
  const timed = site({ timedSite: RELEASE, name, file: "a.ts", line: 1 });
  const token = timed?.enter();
  body();
  timed?.exit?.(token, ok);
}

function recordAll(times: number[]) {
  reset();
  for (const ms of times) {
    time = 0;
    call("f", () => (time = ms), ms < 1);
  }
  return snapshot();
}

const fraction = fc.noBias(fc.integer({ min: 1, max: 1e6 })).map((n) => n / 1e6);
const inRange = (ms: number) => Math.min(DAY_MS, Math.max(1e-4, ms));
const anyTime = fraction.map((share) => 1e-4 * (DAY_MS / 1e-4) ** share);
const fractions = fc.array(fraction, { minLength: 1, maxLength: 400, size: "max" });
const SHAPES = {
  skewed: fc.tuple(anyTime, fractions).map(([least, all]) => all.map((each) => inRange(least / each ** 2))),
  "two-peaked": fc
    .tuple(anyTime, anyTime, fraction, fractions)
    .map(([one, other, share, all]) => all.map((each) => inRange((each < share ? one : other) * (1 + each / 10)))),
};

test.each(Object.entries(SHAPES))("percentiles of %s times are within 1 percent", (_, shape) => {
  const property = fc.property(shape, (times) => {
    const [row] = recordAll(times).functions;
    const sorted = times.toSorted((a, b) => a - b);
    for (const percent of [50, 90, 99] as const) {
      const exact = sorted[Math.ceil((sorted.length * percent) / 100) - 1];
      expect(Math.abs(row[`p${percent}Ms`] / exact - 1)).toBeLessThan(0.01);
    }
    expect([row.minMs, row.maxMs]).toEqual([sorted[0], sorted.at(-1)]);
  });
  fc.assert(property, SEEDED);
});

test("a merge equals recording everything in one place", () => {
  const property = fc.property(
    fc.array(fc.oneof(...Object.values(SHAPES)), { minLength: 1, maxLength: 4 }),
    (parts) => {
      const [merged] = merge(...parts.map((part) => JSON.parse(JSON.stringify(recordAll(part))))).functions;
      const [whole] = recordAll(parts.flat()).functions;
      const { totalMs, selfMs, busyMs, selfBusyMs, meanMs } = whole;
      const sums = { totalMs, selfMs, busyMs, selfBusyMs, meanMs };
      expect({ ...merged, ...sums }).toEqual(whole);
      for (const [field, sum] of Object.entries(sums)) expect(merged[field] / sum).toBeCloseTo(1, 9);
    },
  );
  fc.assert(property, SEEDED);
});

const { tree } = fc.letrec((tie) => ({
  tree: fc.record({
    name: fc.constantFrom("a", "b", "c"),
    ok: fc.boolean(),
    steps: fc.array(fc.oneof({ maxDepth: 6 }, fc.integer({ min: 1, max: 1000 }), tie("tree")), { maxLength: 5 }),
  }),
}));

test("self times sum to the root's total, and each total counts a moment once", () => {
  const property = fc.property(tree, (root) => {
    const exact = {};
    function play({ name, ok, steps }, callers: string[]) {
      exact[name] ??= { totalMs: 0, selfMs: 0 };
      const takeStep = (step) => {
        if (typeof step !== "number") return play(step, [...callers, name]);
        time += step;
        exact[name].selfMs += step;
        for (const each of new Set([...callers, name])) exact[each].totalMs += step;
      };
      call(name, () => steps.forEach(takeStep), ok);
    }
    reset();
    time = 0;
    play({ name: "root", ok: true, steps: [root, 1] }, []);
    const rows = snapshot().functions;
    expect(Object.fromEntries(rows.map(({ name, totalMs, selfMs }) => [name, { totalMs, selfMs }]))).toEqual(exact);
    expect(rows.reduce((sum, row) => sum + row.selfMs, 0)).toBe(exact.root.totalMs);
  });
  fc.assert(property, SEEDED);
});
