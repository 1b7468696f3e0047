import { describe, expect, test } from "vitest";
import { OTHER } from "../../runtime/model/tree.ts";
import { Project } from "../support/project.ts";
import { chainOf, mergeTrees, nodeOf, SHOP_TREE, treeOf } from "../support/trees.ts";
import { HOSTILE, rowOf, SAMPLE } from "./programs.ts";

const project = new Project();

function report(tree: unknown, format: string, ...args: string[]) {
  project.write({ "tree.json": JSON.stringify({ format: 1, functions: [], tree }) });
  return project.timed(["report", "tree.json", "--format", format, ...args]);
}

test("merges trees and unfinished calls, also with a snapshot that has neither", () => {
  const hung = { name: "hung", file: "a.ts", line: 1, calls: 2 };
  const other = treeOf({ job: {}, health: { line: 2 } });
  project.write({
    "runs/a.json": { format: 1, functions: [], unfinished: [hung], tree: SHOP_TREE },
    "runs/b.json": { format: 1, functions: [rowOf({ calls: 1000 })] },
    "runs/c.json": { format: 1, functions: [], unfinished: [{ ...hung, line: 2 }, hung], tree: other },
  });
  const { tree, unfinished } = JSON.parse(project.timed(["report", "runs", "--format", "json"]).stdout);
  expect(tree).toMatchObject(mergeTrees([SHOP_TREE, other]));
  expect(unfinished).toEqual([
    { ...hung, calls: 4 },
    { ...hung, line: 2 },
  ]);
  expect(project.timed(["report", "runs", "--format", "tree"]).stdout).toContain("holds 257 of 1000 calls");
});

test("--format tree, and its main paths with --top", () => {
  expect(report(SHOP_TREE, "tree").stdout).toMatch(/^ {2}product +160 +16x /m);
  const { stdout } = report(SHOP_TREE, "tree", "--top", "2");
  expect(stdout).toMatch(/\norders .*\n {2}product .*\n\n/);
  expect(stdout).toContain("3 of 5 paths are left out.\n`--top all`");
});

describe("--format folded", () => {
  test("weighs each path by its own work, in whole microseconds", () => {
    const tree = treeOf({ a: { selfBusyMs: 1.2346 }, "a > b": { selfBusyMs: 0 }, "a > b > c": { selfBusyMs: 7 } });
    expect(report(tree, "folded")).toMatchObject({ status: 0, stdout: "a 1235\na;b;c 7000\n", stderr: "" });
  });

  test("tells functions of one name apart", () => {
    const tree = [{}, { line: 2 }, { line: 2, ordinal: 2 }, { name: "g" }].map(nodeOf);
    const frames = ["f (src/app.ts:1)", "f (src/app.ts:2)", "f (src/app.ts:2 #2)", "g"];
    expect(report(tree, "folded").stdout).toBe(frames.map((frame) => `${frame} 1000\n`).join(""));
  });

  test("keeps any name in one frame of one line", () => {
    const names = [...HOSTILE, "a;b", "", " ", "# x", "retry 3"];
    const tree = [nodeOf({ name: "root", selfBusyMs: 0 }), ...names.map((name) => nodeOf({ name, parent: 0 }))];
    const lines = report(tree, "folded").stdout.trimEnd().split("\n");
    expect(lines).toEqual(names.map(() => expect.stringMatching(/^root;[^;#\p{Cc}][^;\p{Cc}]* 1000$/u)));
    expect(lines.at(-1)).toBe("root;retry_3 1000");
  });

  test("says on stderr what the stacks cannot show", () => {
    const { stdout, stderr } = report(treeOf({ old: { busyMs: null, selfBusyMs: null }, "old > x": OTHER }), "folded");
    expect(stdout).toBe("old;(other) 1000\n");
    expect(stderr).toMatch(/limit of nodes.*\n.*leaves out 1 of 2 paths/);
  });

  test("cuts the stacks of a very deep tree, and loses no time", () => {
    const { stdout, stderr } = report(chainOf(10_000), "folded");
    const lines = stdout.trimEnd().split("\n");
    expect(lines).toHaveLength(10_000);
    expect(lines.at(-1)).toMatch(/^f0;f1;.*;f153;\(frames left out\);f9999 1000$/);
    expect(stderr).toContain("cut to 156 frames");
  });
});

test.each(["tree", "folded"])("--format %s says how to record a tree, and writes nothing", (format) => {
  const { status, stdout, stderr } = project.timed(["report", SAMPLE, "--format", format, "--out", "none.txt"]);
  expect({ status, stdout, written: project.exists("none.txt") }).toEqual({ status: 2, stdout: "", written: false });
  expect(stderr).toMatch(/^timed: the snapshot has no caller tree.*TIMED=tree,json:PATH/);
});

test.each([
  [
    [nodeOf({ parent: 1 }), nodeOf({ parent: 0 })],
    'tree[0] ("f"): parent must be the index of an earlier node, but is 1',
  ],
  [[nodeOf({ parent: 0 })], "but is 0"],
  [[nodeOf({}), nodeOf({ parent: -1 })], "tree[1]"],
  [[nodeOf({}), nodeOf({ parent: 0.5 })], "but is 0.5"],
  [[nodeOf({ parent: undefined })], "parent is missing"],
  [[nodeOf({ busyMs: -1 })], "busyMs must be a time"],
  [[nodeOf({ errors: 2 })], "errors is 2"],
  [[nodeOf({ recursions: [{ up: 1, calls: 1 }] })], "a recursion leads 1 levels up"],
  [[nodeOf({ recursions: [null] })], "recursions[0] must be an object"],
  [[null], "tree[0] must be an object"],
  [{}, "tree must be a list"],
])("refuses a damaged tree %#", (tree, cause) => {
  const { status, stdout, stderr } = report(tree, "html");
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^timed: tree.json: .*\n$/);
  expect(stderr).toContain(cause);
});
