import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DEFAULTS, judge } from "../../cli/compare/judge.ts";
import { METRICS } from "../../cli/compare/metrics.ts";
import { combineRows } from "../../runtime/model/merge.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { rowOf } from "./programs.ts";

const SEED = Number(process.env.SEED ?? 1);

const repeat = <Item>(count: number, item: Item): Item[] => Array(count).fill(item);
const snapshot = (...functions: Row[]): Snapshot => ({ format: 1, functions });

/** A function whose calls took these times. */
const working = (times: number[], name = "f"): Row => combineRows(times.map((totalMs) => rowOf({ name, totalMs })));
const steady = (ms: number, name = "f"): Row => working(repeat(20, ms), name);
const waiting = (ms: number): Row => ({ ...steady(ms), selfMs: null, busyMs: 0.1, selfBusyMs: 0.1 });

function verdicts(base: Snapshot[], head: Snapshot[], metric: keyof typeof METRICS = "p50"): string[] {
  return judge(base, head, METRICS[metric], DEFAULTS.threshold).map(({ row, verdict, doubt, notes }) =>
    [row.by === null ? row.name : `${row.name}[${row.by}]`, verdict, doubt ?? [], notes].flat().join(" "),
  );
}

/** Of the first function, where each side has `runs` equal runs. */
const verdictOn = (base: Row[], head: Row[], runs = 1): string =>
  verdicts(repeat(runs, snapshot(...base)), repeat(runs, snapshot(...head)))[0];

describe("by time", () => {
  test.each([
    [1.3, 1, "f unsure few runs"],
    [1.3, 3, "f unsure few runs"],
    [1.3, 5, "f slower"],
    [1.6, 1, "f unsure few runs"],
    [1.6, 3, "f slower"],
    [2, 1, "f slower"],
    [0.6, 1, "f unsure few runs"],
    [0.5, 1, "f faster"],
  ])("%d times as long, with %i runs", (factor, runs, expected) => {
    expect(verdictOn([steady(1)], [steady(factor)], runs)).toBe(expected);
  });

  test.each([
    [0.3, 0.9, 1, "f unsure brief wait"],
    [0.3, 0.9, 5, "f slower"],
    [0.3, 0.42, 5, "f unsure brief wait"],
    [3, 6, 1, "f slower"],
    [5, 100, 1, "f slower"],
  ])("a wait of %d ms and then %d ms, with %i runs", (before, after, runs, expected) => {
    expect(verdictOn([waiting(before)], [waiting(after)], runs)).toBe(expected);
  });

  test("a single call needs more runs than many calls do", () => {
    const once = (runs: number) => verdictOn([working([1000])], [working([1300])], runs);
    expect([once(5), once(9)]).toEqual(["f unsure few runs", "f slower"]);
  });

  test("a slower machine, which the other functions show, widens the margin", () => {
    const others = (ms: number) => [..."abc"].map((name) => steady(ms, name));
    const beside = (ms: number, factor: number) =>
      verdictOn([steady(1), ...others(1)], [steady(ms), ...others(factor)]);
    expect([beside(2, 1), beside(2, 1.6), beside(3.2, 1.6), beside(2, 2)]).toEqual([
      "f slower",
      "f unsure few runs",
      "f slower",
      "f slower",
    ]);
  });

  test("callers that a change slows too are not taken for a slower machine", () => {
    const callers = (ms: number) =>
      [..."abc"].map((name) => ({ ...steady(ms + 0.6, name), selfMs: 12, selfBusyMs: 12 }));
    expect(verdictOn([steady(1), ...callers(1)], [steady(2), ...callers(2)])).toBe("f slower");
  });

  test("a run that often lost the processor is no evidence against long, uneven calls", () => {
    const crowded = (base: Row, head: Row, cpuMs: number) =>
      verdicts([snapshot(base)], [{ ...snapshot(head), run: { wallMs: 1100, idleMs: 100, cpuMs } }])[0];
    const uneven = (ms: number) => working([ms, ...repeat(9, 1.3 * ms)]);
    expect(crowded(steady(10), uneven(20), 1000)).toBe("f slower");
    expect(crowded(steady(10), uneven(20), 500)).toBe("f unsure crowded");
    expect(crowded(steady(10), uneven(40), 500)).toBe("f slower");
    expect(crowded(steady(10), steady(20), 500)).toBe("f slower");
    expect(crowded(steady(1), uneven(2), 500)).toBe("f slower");
    expect(crowded(working([5]), working([40]), 500)).toBe("f unsure few calls");
  });

  test("a busy spell in the base does not hide a change", () => {
    const base = working([...repeat(5, 1), ...repeat(15, 2)]);
    expect(verdictOn([base], [steady(2)])).toBe("f slower by its quickest calls");
  });

  test("one call with an easy input is no evidence", () => {
    expect(verdictOn([working([0.4, ...repeat(19, 1)])], [steady(1)], 5)).toBe("f same");
  });

  test("more runs decide a change that leaves the quickest calls alone", () => {
    const head = working([...repeat(10, 1), ...repeat(90, 2)]);
    expect([1, 5].map((runs) => verdictOn([steady(1)], [head], runs))).toEqual(["f unsure noisy", "f slower"]);
  });

  test("a run in which no call was timed is left out", () => {
    const untimed = snapshot({ ...steady(0), histogram: [] });
    expect(verdicts([snapshot(steady(1)), untimed], [snapshot(steady(2)), untimed])).toEqual(["f slower"]);
  });
});

describe("on a machine that delays any calls but a few", () => {
  /** For each call, how many times as long the machine makes it. */
  const run = fc
    .array(fc.double({ min: 1, max: 3, noNaN: true }), { minLength: 8, maxLength: 60 })
    .map((delays) => [1, 1.01, 1.02, ...delays]);
  const sidesOf = (runs: number) => fc.tuple(...repeat(2, fc.array(run, { minLength: runs, maxLength: runs })));
  const ms = fc.constantFrom(0.01, 0.2, 3, 400);

  function check(runs: number, factor: number, holds: (verdict: string) => boolean): void {
    const property = fc.property(ms, sidesOf(runs), (ms, [base, head]) => {
      const record = (side: number[][], each: number) =>
        side.map((run) => snapshot(working(run.map((by) => by * each))));
      return holds(verdicts(record(base, ms), record(head, ms * factor))[0]);
    });
    fc.assert(property, { seed: SEED, numRuns: 200 });
  }

  test.each([1, 3])("an unchanged function is neither slower nor faster, with %i runs", (runs) => {
    check(runs, 1, (verdict) => /^f (same|unsure)/.test(verdict));
  });

  test.each([1, 3, 5])("a function that takes three times as long is slower, with %i runs", (runs) => {
    check(runs, 3, (verdict) => verdict.startsWith("f slower"));
  });
});

describe.each(["returns-promise", "returns-thenable"] as const)("a row noted %s", (note) => {
  const unfollowed = (ms: number): Snapshot => snapshot({ ...steady(ms), notes: [note] });

  test.each(["p50", "p90", "p99", "mean", "total", "self"] as const)("gets no verdict by %s", (metric) => {
    for (const ms of [0.1, 1, 10]) {
      const followed = snapshot(steady(1));
      expect(verdicts([unfollowed(ms)], [followed], metric)).toEqual(["f unsure promise not followed in base"]);
      expect(verdicts([followed], [followed, unfollowed(ms)], metric)).toEqual(["f unsure promise not followed"]);
    }
  });

  test("is judged by calls", () => {
    expect(verdicts([unfollowed(1)], [snapshot(rowOf({ calls: 40 }))], "calls")).toEqual(["f slower"]);
  });
});

describe("by calls, with unfinished ones", () => {
  const place = { name: "f", file: "src/app.ts", line: 1 };
  const run = (ended: Record<string, number>, calls: number): Snapshot[] => [
    {
      ...snapshot(...Object.entries(ended).map(([by, calls]) => rowOf({ by, calls }))),
      unfinished: calls > 0 ? [{ ...place, calls }] : [],
    },
  ];

  test("they count once for a function with `by`, whichever values they had", () => {
    const base = run({ a: 10, b: 10 }, 0);
    expect(verdicts(base, run({ a: 10 }, 10), "calls")).toEqual(["f same by values added up"]);
    expect(verdicts(run({}, 20), base, "calls")).toEqual(["f same by values added up"]);
    expect(verdicts(base, run({ a: 10, b: 10 }, 5), "calls")).toEqual([
      "f slower unfinished 0 to 5 by values added up",
    ]);
  });

  test("a value is still slower if they cannot account for its growth", () => {
    const head = run({ a: 1000, b: 20 }, 0);
    expect(verdicts(run({ a: 1000, b: 10 }, 1), head, "calls")).toEqual(["f same by values added up", "f[b] slower"]);
    expect(verdicts(run({ a: 1000, b: 10 }, 10), head, "calls")).toEqual(["f same by values added up"]);
  });

  test("they are added up with their namesakes", () => {
    const unfinished = [1, 2].map((line) => ({ ...place, line, calls: 5 }));
    expect(verdicts([snapshot(rowOf({ calls: 10 }))], [{ ...snapshot(), unfinished }], "calls")).toEqual([
      "f same functions of this name added up",
    ]);
  });
});
