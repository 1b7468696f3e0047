// What is worked out from a profile, on profiles built by hand.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { GAP, profiledMs } from "../../cli/profile/frames.ts";
import { coverageNotes, profileNotes } from "../../cli/profile/notes.ts";
import { allWorkMs, partsOfSelf, untimedFunctions, workByPackage } from "../../cli/profile/work.ts";
import { workTree } from "../../cli/profile/work-tree.ts";
import { sumOf } from "../../runtime/model/figures.ts";
import { OTHER, placeKey } from "../../runtime/model/tree.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { BUILT_IN, frameOf, profileOf, SIGNING } from "../support/profiles.ts";
import { namedByPath, SHOP_TREE, treeOf } from "../support/trees.ts";
import { rowOf } from "./programs.ts";

/** `rows` has each timed function's self time. */
function snapshotWith(rows: Record<string, number>, paths, rest: Partial<Snapshot> = {}): Snapshot {
  const functions = Object.entries(rows).map(([name, totalMs]) => rowOf({ name, totalMs }));
  return { format: 1, functions, profile: profileOf(paths), ...rest };
}

describe("the work", () => {
  test("by package is each frame's own time, the largest first", () => {
    expect(workByPackage(SIGNING.profile).map((each) => [each.package, each.ms])).toEqual([
      ["orm", 450],
      ["node", 270],
      [null, 180],
      ["(gc)", 100],
    ]);
  });

  test("keeps the project apart from packages of any name", () => {
    const profile = profileOf({ a: 4, "null:a": 3, "__proto__:a": 2, "constructor:a": 1, "idle:a": 0 });
    expect(workByPackage(profile).map((each) => each.package)).toEqual([null, "null", "__proto__", "constructor"]);
  });

  test("is the profile's, or the rows' where they hold more", () => {
    expect(allWorkMs(SIGNING)).toBe(1000);
    expect(allWorkMs({ ...SIGNING, profile: undefined })).toBe(400);
    expect(allWorkMs(snapshotWith({ f: 70 }, { f: 50 }))).toBe(70);
  });
});

describe("untimed functions", () => {
  const costs = (snapshot: Snapshot) => untimedFunctions(snapshot).map(({ frame, ms }) => `${frame.name} ${ms}`);

  test("are added up over their paths, without rows, collections and our own work", () => {
    const paths = { f: 90, "f > a:x": 5, "a:y": 8, "a:y > a:x": 6, "(gc):gc": 50, "ts-timed:enter": 50, rest: OTHER };
    expect(costs(snapshotWith({ f: 95 }, paths))).toEqual(["x 11", "y 8"]);
  });

  test("take the time of the built-ins that they call, unless callers were left out", () => {
    const builtIn = { ...BUILT_IN, package: "a" };
    const paths = {
      "a:x": 1,
      "a:x > sort": { ...builtIn, selfMs: 20 },
      "a:x > gap": { ...GAP, package: "a", selfMs: 0 },
      "a:x > gap > join": { ...builtIn, selfMs: 5 },
    };
    expect(costs(snapshotWith({}, paths))).toEqual(["x 21", "join 5"]);
  });
});

describe("the parts of a self time", () => {
  const partsOf = (snapshot: Snapshot) =>
    partsOfSelf(snapshot)
      .get(placeKey(snapshot.functions[0]))
      ?.map(({ frame, share }) => [frame.name, share]);

  test("are its untimed callees with theirs, over all paths, and without timed callees", () => {
    const paths = {
      f: 10,
      "f > a:x": 10,
      "f > a:x > b:y": 40,
      "f > a:x > g": 500,
      "f > g": 500,
      g: 0,
      "g > f": 0,
      "g > f > a:x": 10,
      "g > f > a:z": 30,
    };
    expect(partsOf(snapshotWith({ f: 100, g: 1000 }, paths))).toEqual([
      ["x", 0.6],
      ["z", 0.3],
    ]);
  });

  test("are not given from a few samples", () => {
    expect(partsOf(snapshotWith({ f: 10 }, { f: 1, "f > a:x": 9 }))).toBeUndefined();
  });
});

describe("the notes", () => {
  test("give packages, untimed functions and the inside of a large self time", () => {
    expect(profileNotes(SIGNING)).toEqual([
      "Work by package: orm 45%, node 27%, yours 18%, gc 10%.",
      "Costliest outside the project: hydrate 45% (orm/index.js:1), pbkdf2Sync 27% (node).",
      "In the project, with no row: (top level) 5% (src/app.ts:1).",
      "Inside self time: sign: 90% in pbkdf2Sync.",
    ]);
  });

  test("are none without a profile, or with an empty one", () => {
    expect(profileNotes({ ...SIGNING, profile: undefined })).toEqual([]);
    expect(profileNotes({ format: 1, functions: [], profile: [] })).toEqual([]);
  });

  test("name six packages and always the project", () => {
    const packages = Object.fromEntries([..."abcdefgh"].map((name) => [`${name}:x`, 125]));
    expect(profileNotes(snapshotWith({}, { ...packages, mine: 1 }))[0]).toBe(
      "Work by package: a 12%, b 12%, c 12%, d 12%, e 12%, f 12%, yours <1%, 2 more 25%.",
    );
  });

  test("name a seventh package if it is the last", () => {
    const packages = Object.fromEntries([..."abcdefg"].map((name) => [`${name}:x`, 10]));
    expect(profileNotes(snapshotWith({}, packages))[0]).toMatch(/f 14%, g 14%\.$/);
  });

  test("give shares of all the work, and say so when the profile holds only some of it", () => {
    const merged = snapshotWith({ f: 1000 }, { "a:x": 250 }, { run: { wallMs: 1200, idleMs: 200 } });
    expect(profileNotes(merged)[0]).toBe("Work by package: a 25%.");
    expect(coverageNotes(merged)).toEqual(["The profile covers 250 ms of 1.00 s of work."]);
  });

  test("count a function's rows together for a large self time", () => {
    const functions = [1, 2, 3].map((by) => rowOf({ by, totalMs: 30 }));
    const snapshot = snapshotWith({}, { f: 0, "f > a:x": 90, "b:y": 910 }, { functions });
    expect(profileNotes(snapshot)).toContain("Inside self time: f: 100% in x (a).");
  });
});

describe("the work tree", () => {
  const selfTimes = (snapshot: Snapshot) =>
    Object.fromEntries(namedByPath(workTree(snapshot)).map((node) => [node.name, node.selfBusyMs]));

  test("is the tree, without a profile", () => {
    expect(workTree({ format: 1, functions: [], tree: SHOP_TREE })).toEqual(SHOP_TREE);
  });

  test("has untimed callees under their timed caller, and other code as roots", () => {
    const before = structuredClone(SIGNING);
    expect(selfTimes(SIGNING)).toEqual({
      login: 100,
      "login > sign": 30,
      "login > sign > pbkdf2Sync": 270,
      "(top level)": 50,
      parse: 0,
      "parse > hydrate": 450,
      "parse > hydrate > (garbage collector)": 100,
    });
    expect(workTree(SIGNING)[2]).toMatchObject({ calls: 0, totalMs: 270, sampled: true, frame: { package: "node" } });
    expect(SIGNING).toEqual(before);
  });

  test("is the profile, without a tree", () => {
    expect(selfTimes(snapshotWith({ f: 9 }, { f: 4, "f > a:x": 5 }))).toEqual({ f: 4, "f > x": 5 });
  });

  test("keeps a node's measured time, where the sampler saw more or less", () => {
    const tree = treeOf({ f: { totalMs: 100 } });
    expect(selfTimes(snapshotWith({ f: 100 }, { f: 50, "f > a:x": 150 }, { tree }))).toEqual({ f: 25, "f > x": 75 });
    expect(selfTimes(snapshotWith({ f: 100 }, { f: 10, "f > a:x": 30 }, { tree }))).toEqual({ f: 70, "f > x": 30 });
  });

  test("shares the samples of a resumed call among its nodes, by their self time", () => {
    const tree = treeOf({ a: {}, "a > f": { totalMs: 30 }, b: {}, "b > f": { totalMs: 10 } });
    const times = selfTimes(snapshotWith({ a: 1, b: 1, f: 40 }, { f: 20, "f > p:x": 20 }, { tree }));
    expect(times).toMatchObject({ "a > f": 15, "a > f > x": 15, "b > f": 5, "b > f > x": 5 });
  });

  test("holds the work of a call that never ended", () => {
    const tree = treeOf({ main: { calls: 0, totalMs: 0 } });
    const unfinished = [{ name: "main", file: "src/app.ts", line: 1, calls: 1 }];
    const snapshot = snapshotWith({}, { main: 40, "main > a:x": 60 }, { tree, unfinished });
    expect(selfTimes(snapshot)).toEqual({ main: 40, "main > x": 60 });
  });

  test("neither loses nor adds time, whatever the profile", () => {
    const frames = fc.array(fc.tuple(fc.nat(), fc.constantFrom("login", "sign", "x", "y"), fc.nat(500)));
    const property = fc.property(frames, (all) => {
      const profile = all.map(([at, name, selfMs], index) =>
        frameOf({ parent: at % (index + 1) === index ? null : at % (index + 1), name, selfMs }),
      );
      const isOutside: boolean[] = [];
      for (const { parent, name } of profile)
        isOutside.push(name.length === 1 && (parent === null || isOutside[parent]));
      const nodes = workTree({ ...SIGNING, profile });
      expect(nodes.every(({ parent }, index) => parent === null || parent < index)).toBe(true);
      const outsideMs = profiledMs(profile.filter((_, index) => isOutside[index]));
      expect(sumOf(nodes, (node) => node.selfBusyMs)).toBeCloseTo(400 + outsideMs);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
