// Joins profiles that are built by hand to rows and nodes that are.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isGap, profiledMs } from "../../../cli/profile/frames.ts";
import { joinProfile, MOST_FRAMES, MOST_HELD_FRAMES, Seen } from "../../../cli/profile/join.ts";
import { prune } from "../../../cli/profile/prune.ts";
import { parseSnapshot } from "../../../cli/snapshots/parse.ts";
import { sumOf } from "../../../runtime/model/figures.ts";
import { placeKey } from "../../../runtime/model/tree.ts";
import { frameOf, profileOf } from "../../support/profiles.ts";
import { mergeProfiles, namedByPath, treeOf } from "../../support/trees.ts";
import { rowOf } from "../programs.ts";

const SEED = Number(process.env.SEED ?? 1);
const keyOf = (name: string) => placeKey({ name, file: "src/app.ts", line: 1 });

/** A plain function, with its measured times. */
const exact = (name: string, totalMs: number, selfMs = totalMs, calls = 1) =>
  rowOf({ name, calls, totalMs, selfMs, selfBusyMs: selfMs, busyMs: totalMs });

/** One that has stood down: 10 of its calls were timed, and took 1 ms together. */
const hot = (name: string, fields = {}) => ({
  ...exact(name, 1, 1, 10),
  calls: 1000,
  minMs: 0.01,
  maxMs: 0.5,
  ...fields,
});

/** Functions whose names begin with "hot" have stood down. */
function join(functions, paths, frames, { wallMs = 1e4, idleMs = 0, unfinished = [], callers = {} } = {}) {
  const places = unfinished.map((name) => ({ name, file: "src/app.ts", line: 1, calls: 1 }));
  const timed = new Set([...functions, ...places].map(placeKey));
  const stoodDown = new Map(
    functions
      .filter(({ name }) => name.startsWith("hot"))
      .map((row) => [placeKey(row), new Map(Object.entries(callers).map(([name, calls]) => [keyOf(name), calls]))]),
  );
  const seen = new Seen();
  seen.add({ frames: Array.isArray(frames) ? frames : profileOf(frames), idleMs }, timed, stoodDown);
  const measured = { format: 1, functions, unfinished: places, tree: treeOf(paths), run: { wallMs, idleMs: 0 } };
  const joined = joinProfile(measured, seen, stoodDown);
  const byName = (list) => Object.fromEntries(list.map((each) => [each.name, each]));
  return { joined, rows: byName(joined.functions), nodes: byName(namedByPath(joined.tree)) };
}

test("with no function stood down, rows and nodes stay as measured, and idle time is the sampler's", () => {
  const functions = [exact("main", 100)];
  const { joined } = join(functions, { main: { totalMs: 100 } }, { main: 1, "main > orm:find": 90 }, { idleMs: 400 });
  expect(joined).toMatchObject({ functions, tree: treeOf({ main: { totalMs: 100 } }), run: { idleMs: 400 } });
  expect(profiledMs(joined.profile)).toBe(91);
});

test("a function that has stood down takes its time, with its untimed callees, out of its caller's self time", () => {
  const { rows, nodes } = join(
    [exact("main", 500, 499), hot("hot", { errors: 7 })],
    { main: { totalMs: 500, selfBusyMs: 499 }, "main > hot": { calls: 10 } },
    { main: 100, "main > node:map": 0, "main > node:map > hot": 300, "main > node:map > hot > orm:parse": 100 },
  );
  expect(rows.main).toMatchObject({ totalMs: 500, selfMs: 100, selfBusyMs: 100, notes: ["sampled-callee"] });
  expect(rows.hot).toMatchObject({ calls: 1000, errors: 7, totalMs: 400, busyMs: 400, selfMs: 400, meanMs: 0.4 });
  expect(nodes).toEqual({
    main: expect.objectContaining({ totalMs: 500, selfBusyMs: 100, sampledCallee: true }),
    "main > hot": expect.objectContaining({ calls: 1000, errors: 7, totalMs: 400, sampled: true, stoodDown: true }),
  });
});

test("the recursive calls of functions that have stood down are shared out by self time", () => {
  const { nodes } = join(
    [exact("main", 500, 499), hot("hotExpr"), hot("hotTerm")],
    { main: { totalMs: 500, selfBusyMs: 499 }, "main > hotExpr": { calls: 10 }, "main > hotExpr > hotTerm": {} },
    { main: 0, "main > hotExpr": 50, "main > hotExpr > hotTerm": 10, "main > hotExpr > hotTerm > hotExpr": 150 },
  );
  expect(nodes["main > hotExpr > hotTerm"].recursions).toEqual([{ up: 1, calls: 750 }]);
});

test("a timed function's recursion through one that has stood down is from the nearest timed caller", () => {
  const recursions = [
    { up: 0, calls: 3 },
    { up: 1, calls: 5 },
  ];
  const { nodes } = join(
    [exact("expr", 500, 499, 9), hot("hot")],
    { expr: { totalMs: 500, calls: 9, recursions: [{ up: 0, calls: 2 }] }, "expr > hot": { calls: 10, recursions } },
    { expr: 100, "expr > hot": 300 },
  );
  expect(Object.values(nodes).map((node) => node.recursions)).toEqual([[{ up: 0, calls: 7 }], undefined]);
});

test("a recursion counts once in the total, and in full in the mean", () => {
  const { rows, nodes } = join(
    [hot("hotA"), hot("hotB")],
    { hotA: {}, "hotA > hotB": {} },
    { hotA: 10, "hotA > hotB": 20, "hotA > hotB > hotA": 70 },
  );
  expect(rows.hotA).toMatchObject({ totalMs: 100, selfMs: 80, meanMs: 0.17 });
  expect(rows.hotB).toMatchObject({ totalMs: 90, selfMs: 20 });
  expect(Object.keys(nodes)).toEqual(["hotA", "hotA > hotB"]);
  expect(nodes.hotA).toMatchObject({ totalMs: 100, selfBusyMs: 80 });
  expect(nodes["hotA > hotB"]).toMatchObject({ totalMs: 90, selfBusyMs: 20 });
});

test("a timed call below one stands under its nearest timed caller, and is within the total of its only caller", () => {
  const { rows, nodes } = join(
    [exact("main", 300, 99), hot("hot"), exact("save", 200, 200, 4)],
    {
      main: { totalMs: 300, selfBusyMs: 99 },
      "main > hot": { totalMs: 51, selfBusyMs: 1 },
      "main > hot > save": { totalMs: 50 },
      "main > save": { totalMs: 150, calls: 3 },
    },
    { main: 0, "main > hot": 2, "main > hot > save": 190 },
  );
  expect(Object.keys(nodes).sort()).toEqual(["main", "main > hot", "main > save"]);
  expect(nodes["main > save"]).toEqual({
    ...treeOf({ save: { calls: 4, totalMs: 200 } })[0],
    name: "main > save",
    parent: 0,
  });
  expect(rows.hot.totalMs).toBe(200);
  expect(rows.save).toEqual(exact("save", 200, 200, 4));
});

test("the sampler cannot give a function more than its only caller took", () => {
  const { rows, nodes } = join(
    [exact("main", 50, 49), hot("hot")],
    { main: { totalMs: 50, selfBusyMs: 49 }, "main > hot": {} },
    { main: 0, "main > hot": 53 },
  );
  expect(rows.hot).toMatchObject({ totalMs: 50, selfMs: 50 });
  expect(nodes["main > hot"].totalMs).toBe(50);
});

test("a few samples that lack the one caller of all its timed calls make no path, and many do", () => {
  const pathsWith = (strayMs: number) =>
    Object.keys(
      join(
        [exact("main", 900, 300), exact("sum", 600, 599), hot("hot")],
        {
          main: { totalMs: 900, selfBusyMs: 300 },
          "main > sum": { totalMs: 600, selfBusyMs: 599 },
          "main > sum > hot": {},
        },
        { main: 0, "main > sum": 0, "main > sum > hot": 500, "main > hot": strayMs, hot: 3 },
        { callers: { sum: 990 } },
      ).nodes,
    ).sort();
  expect(pathsWith(20)).toEqual(["main", "main > sum", "main > sum > hot"]);
  expect(pathsWith(300)).toEqual(["main", "main > hot", "main > sum", "main > sum > hot"]);
});

test("nodes share the calls as the timed ones did, and not by time", () => {
  const callers = { few: { totalMs: 400 }, many: { totalMs: 20 }, unseen: { totalMs: 5 } };
  const paths = { ...callers, "many > hot": { calls: 750 }, "unseen > hot": { calls: 250 } };
  const functions = [exact("few", 400), exact("many", 20), exact("unseen", 5), hot("hot")];
  const { nodes } = join(functions, paths, { few: 0, "few > hot": 400, many: 0, "many > hot": 20 });
  expect(Object.keys(callers).map((name) => nodes[`${name} > hot`].calls)).toEqual([1, 749, 250]);
});

test("of the rows of a by, the one that calls it loses the time", () => {
  const functions = [
    { ...exact("handle", 300), by: "a", notes: ["sampled-callee"] },
    { ...exact("handle", 100), by: "b" },
    hot("hot"),
  ];
  const { joined } = join(functions, {}, { handle: 100, "handle > hot": 300 });
  expect(joined.functions.map((row) => row.selfMs)).toEqual([0, 100, 300]);
});

test("it gets no more self time than its callers' rows have lost", () => {
  const functions = [exact("main", 900, 50), hot("hot"), exact("tagged", 849)];
  const { rows } = join(functions, {}, { main: 0, "main > hot": 115, "main > hot > tagged": 785 });
  expect(rows.hot.selfMs).toBe(51);
});

test("one whose quickest call shows that the sampler has missed it has a note, and that bound as its total", () => {
  const joinWith = (seenMs: number) =>
    join(
      [exact("main", 900), hot("hot", { minMs: 0.5003, maxMs: 1 })],
      {},
      { main: 900 - seenMs, "main > hot": seenMs },
    ).rows.hot;
  expect(joinWith(30)).toMatchObject({ totalMs: expect.closeTo(500), notes: ["inlined"] });
  expect(joinWith(450)).toMatchObject({ totalMs: 450, selfMs: 450 });
  expect(joinWith(450).notes).toBeUndefined();
});

test("a caller that has not ended is no bound", () => {
  const paths = { main: { calls: 0, totalMs: 0 }, "main > hot": {} };
  const { rows, nodes } = join([hot("hot")], paths, { main: 5, "main > hot": 800 }, { unfinished: ["main"] });
  expect([rows.hot.totalMs, nodes["main > hot"].totalMs]).toEqual([800, 800]);
});

describe("a function with two nodes", () => {
  const functions = [exact("a", 300, 0), exact("b", 100, 0), exact("step", 400, 400, 2), hot("hot")];
  const paths = {
    a: { totalMs: 300, selfBusyMs: 0 },
    b: { totalMs: 100, selfBusyMs: 0 },
    "a > step": { totalMs: 300 },
    "b > step": { totalMs: 100 },
  };

  test("has its samples go by their synchronous callers", () => {
    const frames = { a: 0, "a > step": 300, b: 0, "b > step": 0, "b > step > hot": 100 };
    const { nodes } = join(functions, paths, frames);
    expect(nodes["a > step > hot"]).toBeUndefined();
    expect(nodes["a > step"].selfBusyMs).toBe(300);
    expect(nodes["b > step > hot"]).toMatchObject({ totalMs: 100, calls: 1000 });
  });

  test("shares those that have none, as after an await, by time", () => {
    const { nodes } = join(functions, paths, { step: 200, "step > hot": 200 });
    expect(nodes["a > step > hot"]).toMatchObject({ totalMs: 150, calls: 750 });
    expect(nodes["b > step > hot"]).toMatchObject({ totalMs: 50, calls: 250 });
  });
});

test("a function that the sampler never saw keeps the time of its timed calls, and its first place", () => {
  const { rows, nodes } = join(
    [exact("main", 9, 8), hot("hot")],
    { main: { totalMs: 9 }, "main > hot": {} },
    { main: 9 },
  );
  expect(rows.hot.totalMs).toBe(1);
  expect(rows.main).toEqual(exact("main", 9, 8));
  expect(nodes["main > hot"].calls).toBe(1000);
});

test("time in a stack that is too deep to show its caller does not count twice", () => {
  const deep = Array.from({ length: 255 }, (_, at) =>
    frameOf({ name: "hot", parent: at ? at - 1 : null, selfMs: at < 254 ? 0 : 900 }),
  );
  const functions = [exact("main", 1000), exact("other", 50), hot("hot")];
  const frames = [...deep, frameOf({ name: "main", selfMs: 100 }), frameOf({ name: "other", selfMs: 50 })];
  const { rows, nodes } = join(functions, { main: { totalMs: 1000 } }, frames, { callers: { main: 990 } });
  expect(nodes).toMatchObject({ main: { selfBusyMs: 100 }, "main > hot": { totalMs: 900, calls: 1000 } });
  expect([rows.main.selfMs, rows.other.selfMs, rows.hot.selfMs]).toEqual([100, 50, 900]);
});

const NAMES = ["a", "b", "c", "hotA", "hotB", "hotC", "untimed"];
const stacks = fc.array(
  fc.tuple(fc.array(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 7 }), fc.integer({ min: 1, max: 99 })),
  {
    minLength: 1,
    maxLength: 30,
  },
);

/** What the clock measures of these stretches of work, if every call of a hot function is only counted. */
function measure(work: [string[], number][]) {
  const rows = new Map(NAMES.slice(0, 3).map((name) => [name, { totalMs: 0, selfMs: 0 }]));
  const paths = {};
  for (const [stack, ms] of work) {
    const timed = stack.filter((name) => rows.has(name));
    const visited: string[] = [];
    let path: string[] = [];
    for (const name of timed) {
      path = path.includes(name) ? path.slice(0, path.indexOf(name) + 1) : [...path, name];
      visited.push(path.join(" > "));
      paths[path.join(" > ")] ??= { totalMs: 0, selfBusyMs: 0 };
    }
    for (const each of new Set(visited)) paths[each].totalMs += ms;
    for (const name of new Set(timed)) rows.get(name).totalMs += ms;
    if (timed.length > 0) paths[visited.at(-1)].selfBusyMs += ms;
    if (timed.length > 0) rows.get(timed.at(-1)).selfMs += ms;
  }
  const called = [...rows].filter(([, { totalMs }]) => totalMs > 0);
  const counted = NAMES.filter((name) => name.startsWith("hot") && work.some(([stack]) => stack.includes(name)));
  const functions = called.map(([name, { totalMs, selfMs }]) => exact(name, totalMs, selfMs));
  return {
    paths,
    functions: [...functions, ...counted.map((name) => hot(name, { totalMs: 0, selfMs: 0, selfBusyMs: 0 }))],
  };
}

const framesOf = (work: [string[], number][]) =>
  mergeProfiles(
    work.map(([stack, ms]) =>
      stack.map((name, at) => frameOf({ name, parent: at ? at - 1 : null, selfMs: at === stack.length - 1 ? ms : 0 })),
    ),
  );

test("with exact samples, each row's total and self time are the true ones", () => {
  const property = fc.property(stacks, (work) => {
    const { functions, paths } = measure(work);
    for (const { name, totalMs, selfMs } of join(functions, paths, framesOf(work)).joined.functions) {
      expect(totalMs).toBeCloseTo(sumOf(work, ([stack, ms]) => (stack.includes(name) ? ms : 0)));
      expect(selfMs).toBeCloseTo(
        sumOf(work, ([stack, ms]) => (stack.findLast((each) => each !== "untimed") === name ? ms : 0)),
      );
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 300 });
});

test("with samples that are off by any factor, the figures are sound", () => {
  const factors = fc.array(fc.constantFrom(0, 0.5, 1, 2), { minLength: 30, maxLength: 30 });
  const property = fc.property(stacks, factors, (work, off) => {
    const { functions, paths } = measure(work);
    const wallMs = sumOf(work, ([, ms]) => ms);
    const { joined } = join(functions, paths, framesOf(work.map(([stack, ms], at) => [stack, ms * off[at]])), {
      wallMs,
    });
    expect(parseSnapshot(JSON.stringify(joined))).toEqual(joined);
    expect(sumOf(joined.functions, (row) => row.selfBusyMs)).toBeLessThanOrEqual(wallMs + 1e-6);
    for (const { selfBusyMs, busyMs, totalMs } of [...joined.functions, ...joined.tree]) {
      expect(selfBusyMs <= busyMs + 1e-6 && busyMs <= totalMs + 1e-6).toBe(true);
    }
    for (const { parent, totalMs } of joined.tree.filter((node) => node.parent !== null)) {
      expect(totalMs).toBeLessThanOrEqual(joined.tree[parent].totalMs + 1e-6);
    }
    for (const row of joined.functions.filter(({ name }) => name.startsWith("hot"))) {
      const nodes = joined.tree.filter((node) => placeKey(node) === keyOf(row.name));
      if (nodes.length > 0) expect(sumOf(nodes, (node) => node.calls)).toBe(row.calls);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
});

describe("a pruned profile", () => {
  const selfBy = (frames, field) => {
    const sums = {};
    for (const frame of frames.filter(({ selfMs }) => selfMs > 0))
      sums[frame[field]] = (sums[frame[field]] ?? 0) + frame.selfMs;
    return sums;
  };

  test("keeps each function's own time and its heaviest paths, and marks where callers are missing", () => {
    const property = fc.property(stacks, (work) => {
      const frames = framesOf([[["heavy", "path"], 1e4], ...work]);
      const pruned = prune(frames, 30);
      expect(pruned.length).toBeLessThanOrEqual(30);
      expect(selfBy(pruned, "name")).toEqual(selfBy(frames, "name"));
      const whole = new Set(namedByPath(frames).map(({ name }) => name));
      const named = namedByPath(pruned);
      expect(named).toContainEqual(expect.objectContaining({ name: "heavy > path", selfMs: 1e4 }));
      for (const [at, { name, parent }] of named.entries()) {
        expect(whole.has(name) || isGap(pruned[at]) || isGap(pruned[parent]), name).toBe(true);
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 200 });
  });

  test("stays bounded as new functions keep coming, and keeps each package's time", () => {
    const batch = (number) =>
      Array.from({ length: 9000 }, (_, at) => frameOf({ name: `f${number}.${at}`, package: `p${at % 3}` }));
    const seen = new Seen();
    for (const number of [1, 2, 3, 4, 5]) seen.add({ frames: batch(number), idleMs: 1 }, new Set(), new Map());
    const { profile } = joinProfile({ format: 1, functions: [] }, seen, new Map());
    expect(seen.sum.total.length).toBeLessThanOrEqual(MOST_HELD_FRAMES);
    expect(profile.length).toBeLessThanOrEqual(MOST_FRAMES);
    expect(selfBy(profile, "package")).toEqual({ p0: 15_000, p1: 15_000, p2: 15_000 });
  });
});
