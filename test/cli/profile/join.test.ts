// Joins profiles that are built by hand to rows and nodes that are.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { GAP, isGap, profiledMs } from "../../../cli/profile/frames.ts";
import { joinProfile, MOST_FRAMES } from "../../../cli/profile/join.ts";
import { linksOf } from "../../../cli/profile/links.ts";
import { prune } from "../../../cli/profile/prune.ts";
import { MOST_HELD_FRAMES, Seen } from "../../../cli/profile/seen.ts";
import { parseSnapshot } from "../../../cli/snapshots/parse.ts";
import { sumOf } from "../../../runtime/model/figures.ts";
import { placeKey } from "../../../runtime/model/tree.ts";
import { frameOf, profileOf } from "../../support/profiles.ts";
import { mergeProfiles, namedByPath, treeOf } from "../../support/trees.ts";
import { rowOf } from "../programs.ts";

const SEED = Number(process.env.SEED ?? 1);
const placeOf = (name: string) => ({ name, file: "src/app.ts", line: 1 });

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

/**
 * Functions whose names begin with "hot" have stood down. Each call in `paths` is known, and so are those in `callers`,
 * which has each hot function's callers by name.
 */
function join(functions, paths, frames, { wallMs = 1e4, unfinished = [], callers = {}, atStop = undefined } = {}) {
  const places = unfinished.map((name) => ({ ...placeOf(name), calls: 1 }));
  const timed = new Set([...functions, ...places].map(placeKey));
  const hotRows = functions.filter(({ name }) => name.startsWith("hot"));
  const facts = ({ name }) => ({
    place: placeOf(name),
    callers: (callers[name] ?? []).map((caller) => caller && placeOf(caller)),
    atStop: atStop ?? { totalMs: Infinity, selfMs: Infinity },
  });
  const stoodDown = new Map(hotRows.map((row) => [placeKey(row), facts(row)]));
  const seen = Object.assign(new Seen(), { hasStopped: atStop !== undefined });
  seen.add(Array.isArray(frames) ? frames : profileOf(frames), timed, stoodDown);
  const measured = { format: 1, functions, unfinished: places, tree: treeOf(paths), run: { wallMs, idleMs: 0 } };
  const joined = joinProfile(measured, seen, stoodDown);
  const byName = (list) => Object.fromEntries(list.map((each) => [each.name, each]));
  return { joined, rows: byName(joined.functions), nodes: byName(namedByPath(joined.tree)) };
}

/** The node that the runtime makes for a counted call, so that a timed callee has a place. */
const COUNTED = { calls: 0, totalMs: 0 };

test("with no function stood down, rows and nodes stay as measured", () => {
  const functions = [exact("main", 100)];
  const { joined } = join(functions, { main: { totalMs: 100 } }, { main: 1, "main > orm:find": 90 });
  expect(joined).toMatchObject({ functions, tree: treeOf({ main: { totalMs: 100 } }) });
  expect(profiledMs(joined.profile)).toBe(91);
});

test("native work is Node's, and the wait for our hooks thread is ours and not idle", () => {
  const seen = Object.assign(new Seen(), { nativeMs: 30, hooksMs: 20 });
  const { run, profile } = joinProfile({ format: 1, functions: [], run: { wallMs: 100, idleMs: 70 } }, seen, new Map());
  expect(run.idleMs).toBe(50);
  expect(profile.map((frame) => `${frame.package} ${frame.selfMs}`)).toEqual(["node 30", "ts-timed 20"]);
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
    "main > hot": expect.objectContaining({ calls: null, errors: null, totalMs: 400, sampled: true, stoodDown: true }),
  });
});

test("the collections in hot callees do not stay in their caller's self time", () => {
  const frames = { main: 10, "main > hot": 300, "(gc):(garbage collector)": 190 };
  const { rows } = join([exact("main", 500), hot("hot")], { main: { totalMs: 500 }, "main > hot": {} }, frames);
  expect([rows.main.selfMs, rows.hot.selfMs]).toEqual([10, 300]);
});

test("a hot function's recursion has no count, and is listed only if it is known", () => {
  const recursionsWith = (callers) =>
    join(
      [exact("main", 500, 499), hot("hotExpr"), hot("hotTerm")],
      { main: { totalMs: 500, selfBusyMs: 499 }, "main > hotExpr": { calls: 10 }, "main > hotExpr > hotTerm": {} },
      { main: 0, "main > hotExpr": 50, "main > hotExpr > hotTerm": 10, "main > hotExpr > hotTerm > hotExpr": 5 },
      { callers },
    ).nodes["main > hotExpr > hotTerm"].recursions;
  expect(recursionsWith({ hotExpr: ["hotTerm"] })).toEqual([{ up: 1, calls: null }]);
  expect(recursionsWith({})).toBeUndefined();
});

test("a timed function's recursion through one that has stood down keeps its caller and its count", () => {
  const recursions = [{ up: 1, calls: 5 }];
  const { nodes } = join(
    [exact("expr", 500, 499, 9), hot("hot")],
    { expr: { totalMs: 500, calls: 9, recursions: [{ up: 0, calls: 2 }] }, "expr > hot": { calls: 10, recursions } },
    { expr: 100, "expr > hot": 300 },
  );
  expect(Object.values(nodes).map((node) => node.recursions)).toEqual([[{ up: 0, calls: 2 }], recursions]);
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

describe("a timed call below a hot function", () => {
  const functions = [exact("main", 300, 99), hot("hotA"), hot("hotB"), exact("save", 200, 200, 4)];
  const paths = {
    main: { totalMs: 300, selfBusyMs: 99 },
    "main > hotA": { totalMs: 51, selfBusyMs: 1 },
    "main > hotA > hotB": { totalMs: 50, selfBusyMs: 0 },
    "main > hotA > hotB > save": { totalMs: 50 },
    "main > hotB": COUNTED,
    "main > hotB > save": { totalMs: 150, calls: 3 },
  };

  test("stands under it with an exact count, and is within its total", () => {
    const frames = { main: 0, "main > hotA": 2, "main > hotA > hotB": 3, "main > hotA > hotB > save": 190 };
    const { rows, nodes } = join(functions, paths, frames);
    expect(Object.values(nodes).map(({ name, calls, totalMs }) => `${name} ${calls} ${totalMs}`)).toEqual([
      "main 1 300",
      "main > hotA null 205",
      "main > hotA > hotB null 203",
      "main > hotA > hotB > save 4 200",
    ]);
    expect(rows.hotB.totalMs).toBe(200);
    expect(rows.save).toEqual(exact("save", 200, 200, 4));
  });

  test("has a gap above that function where the path to it is not known", () => {
    const { nodes } = join(functions, paths, { main: 0 });
    expect(nodes[`main > ${GAP.name} > hotB > save`].calls).toBe(4);
    expect(nodes["main > hotB"]).toBeUndefined();
  });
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

test("samples that lack a known caller stand under a gap, however many they are", () => {
  const { nodes } = join(
    [exact("main", 900, 300), exact("sum", 600, 599), hot("hot")],
    {
      main: { totalMs: 900, selfBusyMs: 300 },
      "main > sum": { totalMs: 600, selfBusyMs: 599 },
      "main > sum > hot": {},
    },
    { main: 0, "main > sum": 0, "main > sum > hot": 500, "main > hot": 300, hot: 3 },
  );
  const hotPaths = Object.keys(nodes).filter((name) => name.endsWith("hot"));
  expect(hotPaths.sort()).toEqual([`${GAP.name} > hot`, `main > ${GAP.name} > hot`, "main > sum > hot"]);
});

test("a caller that only the sampler has seen counts, and the total is not cut to that of the first caller", () => {
  const { rows, nodes } = join(
    [exact("warm", 9), exact("serve", 1200), hot("hot")],
    { warm: { totalMs: 9 }, "warm > hot": {}, serve: { totalMs: 1200 } },
    { warm: 0, "warm > hot": 5, serve: 0, "serve > hot": 1190 },
    { callers: { hot: ["warm"] } },
  );
  expect([rows.hot.totalMs, nodes["serve > hot"].totalMs]).toEqual([1195, 1190]);
});

test("after the sampler has stopped, a hot function's measured time adds to its sampled time", () => {
  const { rows, nodes } = join(
    [exact("main", 1000, 699), hot("hot", { totalMs: 301, busyMs: 301, selfMs: 301, selfBusyMs: 301 })],
    { main: { totalMs: 1000, selfBusyMs: 699 }, "main > hot": { totalMs: 301 } },
    { main: 10, "main > hot": 200 },
    { atStop: { totalMs: 1, selfMs: 1 } },
  );
  expect([rows.hot.totalMs, rows.hot.selfMs, rows.main.selfMs]).toEqual([500, 500, 499]);
  expect(nodes["main > hot"].totalMs).toBeCloseTo(500);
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
    expect(nodes["b > step > hot"]).toMatchObject({ totalMs: 100 });
  });

  test("shares those that have none, as after an await, by time", () => {
    const { nodes } = join(functions, paths, { step: 200, "step > hot": 200 });
    expect(nodes["a > step > hot"]).toMatchObject({ totalMs: 150 });
    expect(nodes["b > step > hot"]).toMatchObject({ totalMs: 50 });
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
  expect(nodes["main > hot"].calls).toBeNull();
});

test("time in a stack that is too deep to show its caller does not count twice", () => {
  const deep = Array.from({ length: 255 }, (_, at) =>
    frameOf({ name: "hot", parent: at ? at - 1 : null, selfMs: at < 254 ? 0 : 900 }),
  );
  const functions = [{ ...exact("main", 1000), notes: ["sampled-callee"] }, exact("other", 50), hot("hot")];
  const frames = [...deep, frameOf({ name: "main", selfMs: 100 }), frameOf({ name: "other", selfMs: 50 })];
  const { rows, nodes } = join(functions, { main: { totalMs: 1000 } }, frames, { callers: { hot: ["main"] } });
  expect(nodes).toMatchObject({ main: { selfBusyMs: 100 }, [`${GAP.name} > hot`]: { totalMs: 900 } });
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

/** Each call between two timed functions, as its caller and its callee. */
const callsIn = (work: [string[], number][]) =>
  work.flatMap(([stack]) => stack.filter((name) => name !== "untimed").map((name, at, all) => [all[at - 1], name]));

const framesOf = (work: [string[], number][]) =>
  mergeProfiles(
    work.map(([stack, ms]) =>
      stack.map((name, at) => frameOf({ name, parent: at ? at - 1 : null, selfMs: at === stack.length - 1 ? ms : 0 })),
    ),
  );

test("with exact samples, each row's total and self time are the true ones", () => {
  const property = fc.property(stacks, (work) => {
    const { functions, paths } = measure(work);
    const callers = {};
    for (const [caller, name] of callsIn(work)) callers[name] = [...(callers[name] ?? []), caller];
    for (const { name, totalMs, selfMs } of join(functions, paths, framesOf(work), { callers }).joined.functions) {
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
    const real = new Set(callsIn(work).map(([caller, name]) => `${caller} ${name}`));
    for (const { caller, callee, calls } of linksOf(joined.tree).filter((link) => link.callee.name.startsWith("hot"))) {
      expect(calls).toBeNull();
      if (!(caller && isGap(caller))) expect(real).toContain(`${caller?.name} ${callee.name}`);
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
    for (const number of [1, 2, 3, 4, 5]) seen.add(batch(number), new Set(), new Map());
    const { profile } = joinProfile({ format: 1, functions: [] }, seen, new Map());
    expect(seen.sum.total.length).toBeLessThanOrEqual(MOST_HELD_FRAMES);
    expect(profile.length).toBeLessThanOrEqual(MOST_FRAMES);
    expect(selfBy(profile, "package")).toEqual({ p0: 15_000, p1: 15_000, p2: 15_000 });
  });
});
