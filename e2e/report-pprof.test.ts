// `timed report --format pprof`, read back by Go's own pprof.
import { expect, test } from "vitest";
import { OTHER } from "../runtime/model/tree.ts";
import { printable } from "../runtime/text/format.ts";
import { HOSTILE } from "../test/cli/programs.ts";
import { frameOf, SIGNING } from "../test/support/profiles.ts";
import { Project } from "../test/support/project.ts";
import { chainOf, nodeOf, SHOP_TREE, treeOf } from "../test/support/trees.ts";

const project = new Project();

function write(tree, rest = {}) {
  project.write({ "tree.json": { format: 1, functions: [], ...rest, tree } });
  expect(project.timed(["report", "tree.json", "--out", "tree.pb.gz"]).status).toBe(0);
}

function pprof(...args: string[]) {
  const { status, stdout, stderr } = project.exec("go", ["tool", "pprof", ...args, "tree.pb.gz"]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

/** Each function's own and cumulative value. */
function top(type: string, ...args: string[]) {
  const text = pprof(
    "-top",
    "-nodefraction=0",
    `-sample_index=${type}`,
    ...(type === "calls" ? [] : ["-unit=ms"]),
    ...args,
  );
  const lines = text.matchAll(/^ *([\d.]+)(?:ms)? +\S+% +\S+% +([\d.]+)(?:ms)? +\S+% {2}(.*)$/gm);
  return Object.fromEntries([...lines].map(([, flat, cumulative, name]) => [name, [Number(flat), Number(cumulative)]]));
}

test("has each path's calls, busy and wall time, and each function's place", () => {
  write(SHOP_TREE);
  expect(pprof("-raw")).toContain("calls/count busy/nanoseconds[dflt] wall/nanoseconds");
  expect(top("calls")).toMatchObject({ product: [160, 160], render: [10, 35] });
  expect(top("busy")).toMatchObject({ orders: [10, 130], product: [20, 20], render: [60, 100] });
  expect(top("wall", "-lines")).toMatchObject({
    "orders src/app.ts:3": [100, 1000],
    "product src/app.ts:5": [800, 800],
  });
});

test("gives overlapping callees their true time, and says what that does to the caller's", () => {
  const idle = { busyMs: 0, selfBusyMs: 0 };
  write(treeOf({ fan: { totalMs: 100, ...idle }, "fan > get": { totalMs: 400, ...idle }, rest: OTHER }));
  expect(top("wall")).toMatchObject({ fan: [0, 400], get: [400, 400] });
  expect(pprof("-comments")).toMatch(/limit of nodes.*overlap/s);
});

test("holds a profile's frames, with their packages and files, and no calls", () => {
  write(SIGNING.tree, SIGNING);
  expect(top("busy")).toMatchObject({ login: [100, 400], sign: [30, 300], "parse [orm]": [0, 550] });
  expect(top("wall", "-lines")).toMatchObject({
    "login src/app.ts:1": [600, 900],
    "hydrate [orm] node_modules/orm/index.js:1": [450, 550],
  });
  expect(top("calls")).toEqual({ login: [10, 30], sign: [20, 20] });
  expect(top("busy", "-tagfocus=package=yours")).toEqual({
    login: [100, 130],
    sign: [30, 30],
    "(top level)": [50, 50],
  });
  expect(pprof("-comments")).toMatch(/^1.50 s run.*have no calls/s);
});

test("holds a profile that has no tree, whose packages stay text", () => {
  write(undefined, { profile: HOSTILE.map((name) => frameOf({ package: name })) });
  expect(Object.keys(top("busy")).sort()).toEqual(HOSTILE.map((name) => `f [${printable(name)}]`).sort());
});

test("names the file that a source map leads to", () => {
  write([nodeOf({ file: "dist/app.js", source: { file: "src/shop.ts", line: 7 } })]);
  expect(top("busy", "-lines")).toEqual({ "f src/shop.ts:7": [1, 1] });
});

test("names stay text", () => {
  const names = [...HOSTILE, "a;b"];
  write(names.map((name) => nodeOf({ name })));
  expect(Object.keys(top("calls")).sort()).toEqual(names.map(printable).sort());
});

test("a tree that is 10,000 deep keeps all its time", () => {
  write(chainOf(10_000));
  expect(top("busy")).toMatchObject({ f0: [1, 10_000], f9999: [1, 1] });
});
