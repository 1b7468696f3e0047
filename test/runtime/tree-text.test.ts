import { describe, expect, test } from "vitest";
import { OTHER } from "../../runtime/model/tree.ts";
import { renderTree } from "../../runtime/text/tree.ts";
import { chainOf, mergeTrees, nodeOf, SHOP_TREE, treeOf } from "../support/trees.ts";

const WIDE = { width: Infinity, color: false };

describe("mergeTrees", () => {
  test("adds up by path, whatever the order, and leaves its input alone", () => {
    const a = treeOf({ a: {}, b: {}, "a > c": { errors: 1 }, "b > c": { busyMs: null, selfBusyMs: null } });
    const b = treeOf({ b: {}, "b > c": { sampled: true }, "b > d": {}, a: {}, "a > c": { errors: 1 } });
    const before = structuredClone([a, b]);
    const twice = { calls: 2, totalMs: 2 };
    expect(mergeTrees([a, b])).toEqual(
      treeOf({
        a: twice,
        b: twice,
        "a > c": { ...twice, errors: 2 },
        "b > c": { ...twice, busyMs: null, selfBusyMs: null, sampled: true },
        "b > d": {},
      }),
    );
    expect([a, b]).toEqual(before);
  });

  test("keeps functions of one name apart by file, line and ordinal", () => {
    const tree = [{}, { file: "b.ts" }, { line: 2 }, { ordinal: 2 }].map(nodeOf);
    expect(mergeTrees([tree, tree]).map((node) => node.calls)).toEqual([2, 2, 2, 2]);
  });

  test("takes any depth, and refuses a cycle", () => {
    expect(mergeTrees([chainOf(50_000), chainOf(50_000)]).at(-1)).toMatchObject({ parent: 49_998, calls: 2 });
    expect(() => mergeTrees([[nodeOf({ parent: 0 })]])).toThrow("before its parent");
  });
});

describe("renderTree", () => {
  test("shows one query a row", () => {
    expect(renderTree(SHOP_TREE, WIDE)).toMatchInlineSnapshot(`
      "caller tree             calls  each  errors     total      busy    wait      self  where
      orders                     10             1    1.00 s    130 ms  870 ms   10.0 ms  src/app.ts:3
        product                 160   16x       0    800 ms   20.0 ms  780 ms   20.0 ms  src/app.ts:5
        render                   10    1x       0    100 ms    100 ms       -  ~60.0 ms  src/app.ts:4
          rows.map in render     25  2.5x       0  ~40.0 ms  ~40.0 ms       -  ~40.0 ms  src/app.ts:6
      health                     50             0   5.00 ms   5.00 ms       -   5.00 ms  src/app.ts:2

      each: calls for each call of the caller, recursive calls included.
      ~ marks an estimate."
    `);
  });

  test("fits a narrow terminal", () => {
    expect(renderTree(SHOP_TREE, { width: 80, color: false })).toMatchInlineSnapshot(`
      "caller tree             calls  each     total    wait      self  where
      orders                     10          1.00 s  870 ms   10.0 ms  app.ts:3
        product                 160   16x    800 ms  780 ms   20.0 ms  app.ts:5
        render                   10    1x    100 ms       -  ~60.0 ms  app.ts:4
          rows.map in render     25  2.5x  ~40.0 ms       -  ~40.0 ms  app.ts:6
      health                     50         5.00 ms       -   5.00 ms  app.ts:2

      each: calls for each call of the caller, recursive calls included.
      ~ marks an estimate."
    `);
  });

  test("with a limit, keeps the longest wait and the most work", () => {
    const waits = Array.from({ length: 30 }, (_, index) => [
      `wait${index}`,
      { totalMs: 900 - index, busyMs: 0, selfBusyMs: 0 },
    ]);
    const tree = treeOf({
      ...Object.fromEntries(waits),
      job: { totalMs: 50, selfBusyMs: 0 },
      "job > work": { totalMs: 50 },
    });
    const lines = renderTree(tree, WIDE, 4).split("\n");
    expect(lines.slice(1, 5).map((line) => /^ *\w+/.exec(line)?.[0])).toEqual(["wait0", "wait1", "job", "  work"]);
    expect(lines.slice(7)).toEqual(["28 of 32 paths are left out."]);
  });

  test("places a caller that has not ended by its callees", () => {
    const text = renderTree(treeOf({ quick: {}, main: { calls: 0, totalMs: 0 }, "main > step": { totalMs: 9 } }), WIDE);
    expect(text).toMatch(/\nmain +0 +- .*\n {2}step +1 +9.00 ms.*\nquick/);
    expect(text).not.toContain("overlap");
  });

  test("says when callees overlap, and when the node limit was reached, also if that node is left out", () => {
    const tree = treeOf({ all: {}, "all > one": { totalMs: 5, busyMs: 1 }, "all > (other)": { ...OTHER, totalMs: 0 } });
    expect(renderTree(tree, WIDE, 2)).toMatch(/overlap.*\n.*limit of nodes.*\n1 of 3 paths is left out/);
  });

  test("numbers the levels that are too deep to indent", () => {
    const text = renderTree(chainOf(10_000), WIDE);
    expect(text).toContain("[9999] f9999");
    expect(text.length).toBeLessThan(2e6);
  });

  test("names stay on their line", () => {
    expect(renderTree([nodeOf({ name: "a\n\x1b[2J", context: "\r", file: "\n" })], WIDE)).toMatch(/^[ -~]+\n[ -~]+$/);
  });
});

test("the busy time and the wait of a caller are marked where they rest on a callee's estimate", () => {
  const text = renderTree([nodeOf({ totalMs: 9, busyMs: 4, selfBusyMs: 1, sampledCallee: true })], WIDE);
  expect(text).toMatch(/ 9.00 ms +~4.00 ms +~5.00 ms +~1.00 ms /);
});
