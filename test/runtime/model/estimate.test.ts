// The estimator, on facts built by hand.
import { expect, test } from "vitest";
import { estimate } from "../../../runtime/model/estimate.ts";
import { LEAST_WEIGHT } from "../../../runtime/model/facts.ts";

const [MAIN, HOT, INNER, OTHER, MAIN_NODE, INNER_NODE, HOT_NODE] = [1, 2, 3, 4, 11, 12, 13];

const times = (totalMs: number, selfMs = totalMs, more = {}) => ({ totalMs, busyMs: totalMs, selfMs, ...more });

/** `samples` are pairs of a weight and a time. */
function group({ samples = [] as number[][], ...fields }) {
  const [[longestWeight, longestMs] = [0, 0], [, secondLongestMs] = [0, 0]] = samples.toSorted((a, b) => b[1] - a[1]);
  const weight = samples.reduce((sum, [each]) => sum + each, 0);
  const weightedMs = samples.reduce((sum, [each, ms]) => sum + each * ms, 0);
  return {
    ...{
      row: HOT,
      node: 0,
      holderRow: MAIN,
      holderNode: 0,
      recurses: 0,
      trimsLongest: 0,
      skipped: 100,
    },
    ...{
      callerRow: -1,
      weight,
      weightedMs,
      weightedMsWithCallees: weightedMs,
      longestMs,
      longestWeight,
      secondLongestMs,
    },
    ...fields,
  };
}

function estimateOf(measured: object, groups: object[], runMs = 1e6) {
  const entries = Object.entries(measured).map(([at, own]) => [Number(at), { openCalls: 0, pauses: false, ...own }]);
  const facts = {
    measured: new Map(entries),
    groups: groups.map(group),
    runMs,
  };
  const before = structuredClone(facts);
  const estimates = Object.fromEntries(estimate(facts));
  expect(facts).toEqual(before);
  return estimates;
}

const TWO_ROWS = { [MAIN]: times(1002, 1000), [HOT]: times(2) };

test("time moves from the holder to the skipped function, and both are marked", () => {
  const estimates = estimateOf({ ...TWO_ROWS, [OTHER]: times(7) }, [{ samples: [[99, 2]] }]);
  expect(estimates).toMatchObject({
    [MAIN]: { ...times(1002, 800), hasSampledCallee: true },
    [HOT]: { ...times(202), isSampled: true, isWarm: true },
  });
  expect([estimates[MAIN].isSampled, estimates[OTHER]]).toEqual([undefined, undefined]);
});

test.each([
  ["a sample counts by its weight", "30x1 10x5", 0, 200],
  ["a cold first call counts for nothing beside a later sample", "0x900 99x1", 0, 100],
  ["a first call stands for the others until there is one", "0x3", 0, 300],
  ["every=N multiplies a long sample", "90x1 10x41", 0, 500],
  ["every=auto does not multiply one long sample", "90x1 10x41", 1, 100],
  ["every=auto multiplies a long sample if such calls recur", "90x1 10x41 0x41", 1, 500],
])("%s", (_, pairs, trimsLongest, ms) => {
  const samples = pairs.split(" ").map((pair) => pair.split("x").map((each) => Number(each) || LEAST_WEIGHT));
  expect(estimateOf(TWO_ROWS, [{ samples, trimsLongest }])[HOT].totalMs).toBeCloseTo(2 + ms, 9);
});

test("a group goes by its own samples, and with none by those of its row", () => {
  const estimates = estimateOf({ ...TWO_ROWS, [INNER]: times(1000), [OTHER]: times(1000) }, [
    { samples: [[10, 1]] },
    { samples: [[10, 5]], holderRow: INNER },
    { samples: [[LEAST_WEIGHT, 9]], holderRow: OTHER },
  ]);
  expect([MAIN, INNER, OTHER].map((at) => estimates[at].selfMs)).toEqual([900, 500, 700]);
});

test("a holder gives no more than its self time, shared by what is asked", () => {
  const estimates = estimateOf({ ...TWO_ROWS, [OTHER]: times(0) }, [
    { samples: [[1, 30]] },
    { samples: [[1, 10]], row: OTHER },
  ]);
  expect([MAIN, HOT, OTHER].map((at) => estimates[at].selfMs)).toEqual([0, 752, 250]);
});

test("a skipped call passes time on to the skipped calls in it, whatever their order", () => {
  const estimates = estimateOf({ ...TWO_ROWS, [INNER]: times(0) }, [
    { samples: [[1, 3]], row: INNER, holderRow: HOT },
    { samples: [[1, 4]] },
  ]);
  expect(estimates).toMatchObject({ [MAIN]: times(1002, 600), [HOT]: times(402, 102), [INNER]: times(300) });
});

test.each([
  ["the top level", 0, 0, 50],
  ["a holder that has not ended", MAIN, 1, 60],
  ["no holder that has ended", MAIN, 0, 10],
])("the part of the run that is in no row serves %s", (_, holderRow, openCalls, ms) => {
  const measured = { [MAIN]: times(10, 10, { openCalls }), [HOT]: times(0) };
  expect(estimateOf(measured, [{ samples: [[1, 9]], holderRow }], 60)[HOT].selfMs).toBe(ms);
});

test("the inner calls of a recursion add to its self time, and not to its total", () => {
  const groups = [{ samples: [[1, 2]], recurses: 1, weightedMsWithCallees: 30 }];
  const estimates = estimateOf({ [HOT]: times(1100, 100), [MAIN]: times(1000) }, groups);
  expect(estimates[HOT]).toMatchObject({ ...times(1100, 300), meanMs: 30 });
});

test("a function stays within its only caller, also where that is not its holder", () => {
  const measured = { [MAIN]: times(1000), [INNER]: times(50, 0), [HOT]: times(2) };
  expect(estimateOf(measured, [{ samples: [[1, 2]], callerRow: INNER }])[HOT]).toMatchObject(times(50));
  expect(estimateOf(measured, [{ samples: [[1, 2]] }])[HOT]).toMatchObject(times(202));
});

test("a node limits its callees by its own time, and its row gives just what it gives", () => {
  const nodes = { [MAIN_NODE]: times(40, 40, { parent: 0 }), [HOT_NODE]: times(0, 0, { parent: MAIN_NODE }) };
  const estimates = estimateOf({ ...TWO_ROWS, ...nodes }, [
    { samples: [[1, 2]], node: HOT_NODE, holderNode: MAIN_NODE },
  ]);
  expect([MAIN, HOT, MAIN_NODE, HOT_NODE].map((at) => estimates[at].selfMs)).toEqual([960, 42, 0, 40]);
});

test("the nodes between a holder and a skipped call gain its time in their totals", () => {
  const nodes = {
    [MAIN_NODE]: times(1000, 1000, { parent: 0 }),
    [INNER_NODE]: times(0, 0, { parent: MAIN_NODE }),
    [HOT_NODE]: times(0, 0, { parent: INNER_NODE }),
  };
  const estimates = estimateOf({ ...TWO_ROWS, ...nodes }, [
    { samples: [[1, 2]], node: HOT_NODE, holderNode: MAIN_NODE },
  ]);
  expect(estimates).toMatchObject({
    [MAIN_NODE]: times(1000, 800),
    [INNER_NODE]: times(200, 0),
    [HOT_NODE]: times(200),
  });
});
