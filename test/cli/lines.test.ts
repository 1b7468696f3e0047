// Lines in the command's reports, with their source.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { longestUntimedWait } from "../../cli/run/longest-wait.ts";
import { Project } from "../support/project.ts";
import { treeOf } from "../support/trees.ts";
import { rowOf, runOnClock } from "./programs.ts";

const APP = `const wait = (ms) => new Promise((resolve) => setImmediate(() => resolve(spend(ms))));
const db = { findAll: () => wait(30), tagsOf: () => wait(5), count: () => wait(9) };
/** @timed */
async function list() {
\tawait db.findAll("</script>\x1b[2J\u202e");
\tfor (let row = 0; row < 12; row++)
\t\tawait db.tagsOf(row);
\tawait db.count(); await wait(1);
}
/** @timed lines */
function total(rows) {
  spend(1);
  if (rows)
    spend(6);
}
await list(); total(); total([]);
`;

function recorded() {
  const { project } = runOnClock(APP);
  // The project holds the built file under this name.
  return project.write({ "main.mjs": APP });
}

const listing = (project: Project, args: string[] = [], options = {}) =>
  project.timed(["report", project.path("timings.json"), "--format", "lines", ...args], options).stdout;

test("--format lines shows the source, with its strings masked", () => {
  const project = recorded();
  expect(listing(project).replace(/.* run: .*\n(?:(?!Each).*\n)*/, "")).toMatchInlineSnapshot(`
    "list (main.mjs:4): 1 call, 100 ms
    line  pauses/call   paused  share  source
       5            1  30.0 ms    30%  await db.findAll("...");
       7           12  60.0 ms    60%    await db.tagsOf(row);
       8            2  10.0 ms    10%  await db.count(); await wait(1);
                    1  9.00 ms     9%  - db.count
                    1  1.00 ms     1%  - wait

    total (main.mjs:11): 2 calls, 8.00 ms
    line  hits/call      run  share  source
      12          1  2.00 ms    25%  spend(1);
      13          1     0 ns     0%  if (rows)
      14        0.5  6.00 ms    75%    spend(6);

    Each call of list waits 12 times at main.mjs:7, for db.tagsOf (60% of its time)
    "
  `);
  expect(listing(project, ["--top", "1", "--sort", "self"])).toMatch(/^total .*1 of 2 functions is left out/s);
  expect(project.timed(["report", "timings.json"]).stdout).toMatch(/\n +14 +0.5 +6.00 ms +75% +spend\(6\);\n$/);
  expect(project.timed(["report", "timings.json", "--format", "json"]).stdout).not.toContain("spend(");
});

test("only a terminal shows the strings, with nothing that could steer it", () => {
  const project = recorded();
  const onTerminal = (args: string) =>
    project.exec("script", ["-qec", `node node_modules/ts-timed/dist/cli.js ${args}`, "/dev/null"]).stdout;
  expect(onTerminal("report timings.json --format lines")).toContain('findAll("</script>\\u001b[2J\\u202e");');
  expect(onTerminal("report timings.json --format html")).toContain('findAll(\\"...\\");');
  project.write({ "app.mjs": 'async function load() {\nawait "shown";\n}\nload();' });
  expect(onTerminal("run --format lines app.mjs")).toContain('await "shown";');
  onTerminal("run --format lines --out lines.txt app.mjs");
  expect(project.read("lines.txt")).toContain('await "...";');
});

describe("the source", () => {
  const project = recorded();
  const isShown = (options?: object) =>
    ["db.tagsOf(row)", "spend(6)"].map((code) => listing(project, [], options).includes(code));

  test.each([
    ["saved on Windows", `\uFEFF${APP.replaceAll("\n", " \r\n")}`, [true, true]],
    ["saved as UTF-16", Buffer.from(`\uFEFF${APP}`, "utf16le"), [true, true]],
    ["edited in one function", APP.replace("row < 12", "row < 13"), [false, true]],
    ["edited in a string", APP.replace("</script>", "other"), [true, true]],
    ["moved down a line", `\n${APP}`, [false, false]],
    ["emptied", "", [false, false]],
  ])("%s", (_, source, expected) => {
    project.write({ "main.mjs": source });
    expect(isShown()).toEqual(expected);
  });

  test("is found from another folder", () => {
    project.write({ "main.mjs": APP });
    expect(isShown({ cwd: new Project({ "main.mjs": "another file" }).root })).toEqual([true, true]);
  });

  test("gives way to the recorded text if it is missing, or no file", () => {
    fs.rmSync(project.path("main.mjs"));
    expect(listing(project)).toMatch(/\n +7 +12 +60.0 ms +60% +db.tagsOf\n.*The source is missing or has changed/s);
    project.exec("mkfifo", ["main.mjs"]);
    expect(isShown()).toEqual([false, false]);
  });
});

test.each([
  [{ lines: {} }, "lines must be a list"],
  [{ lines: [{ line: 2, text: "a", pauses: -1, pausedMs: 0 }] }, "lines[0]: pauses must be a whole number"],
  [{ lines: [{ line: 2, text: "a", pauses: 1, pausedMs: 0, waits: [null] }] }, "lines[0]: waits[0] must be an object"],
  [{ lines: [2, 2].map((line) => ({ line, text: "a", pauses: 1, pausedMs: 0 })) }, "lines[1] is out of order"],
  [{ linesOf: { calls: 1 } }, "linesOf: ms is missing"],
])("refuses %j", (fields, message) => {
  const project = new Project({ "t.json": { format: 1, functions: [rowOf(fields)] } });
  expect(project.timed(["report", "t.json"])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.each([
  ["an async callee", { a: 100, "a > b": 90 }, "b"],
  ["one behind a plain function", { a: 100, "a > plain": 0, "a > plain > b": 90 }, "b"],
  ["a callee that explains little", { a: 100, "a > b": 30 }, "a"],
  ["a generator that waits for its reader", { a: 100, "a > yields": 100 }, "a"],
  ["next to no wait", { a: 0.5 }, undefined],
])("the longest wait for untimed code, with %s", (_, waits, expected) => {
  const times = (ms: number) => ({ totalMs: ms + 1, busyMs: 1, selfBusyMs: 1 });
  const tree = treeOf(Object.fromEntries(Object.entries(waits).map(([path, ms]) => [path, times(ms)])));
  const functions = tree.map(({ name, totalMs }) => {
    const lines = [{ line: 2, text: name === "yields" ? "yield" : "query", pauses: 1, pausedMs: totalMs - 1 }];
    return rowOf({ name, totalMs, ...(totalMs > 1 && { lines }) });
  });
  expect(longestUntimedWait({ format: 1, functions, tree })?.name).toBe(expected);
});

describe("timed run", () => {
  const SERVICE = `const query = /** @timed off */ (ms) => new Promise((resolve) => setTimeout(resolve, ms));
async function tagsOf(row: number) {
  await null;
}
async function* pages() {
  for (let page = 0; page < 9; page++) yield page;
}
async function list() {
  for await (const page of pages())
    await query(40); // one query a row
  await tagsOf(1);
}
const forward = () => list();
async function main() {
  await forward();
}
main();
`;
  const SHOWN = /^Longest wait for untimed code: list \(app.ts:8\): 1 call.*\n.*\n.*\n +10 +9 .*%(.*)\n/m;
  const TSCONFIG = {
    compilerOptions: { sourceMap: true, target: "es2022", lib: ["es5"], outDir: "dist", types: [], noCheck: true },
  };

  test("lists the function that waits longest for untimed code, and not its callers or its generator", () => {
    const { stderr } = new Project({ "app.ts": SERVICE, "package.json": {} }).timed(["run", "app.ts"]);
    expect(SHOWN.exec(stderr)?.[1].trim(), stderr).toBe("await query(40); // ...");
    expect(stderr.match(/^Each call of .*(?= \()/gm)).toEqual([
      "Each call of list waits 9 times at app.ts:10, for query",
    ]);
  });

  test.each([
    ["plain", false, SERVICE],
    ["plain", true, SERVICE],
    ["marked UTF-8", false, `\uFEFF${SERVICE}`],
    ["marked UTF-8", true, `\uFEFF${SERVICE}`],
    ["UTF-16", false, Buffer.from(`\uFEFF${SERVICE}`, "utf16le")],
  ])("gives a compiled file the lines of its %s source, with inlineSources %s", (_, inlineSources, app) => {
    const tsconfig = { compilerOptions: { ...TSCONFIG.compilerOptions, inlineSources } };
    const project = new Project({ "app.ts": app, "package.json": {}, "tsconfig.json": tsconfig });
    expect(project.node(["node_modules/typescript/lib/tsc.js"])).toMatchObject({ status: 0 });
    const shown = () => SHOWN.exec(project.timed(["run", "dist/app.js"]).stderr)?.[1].trim();
    expect(shown()).toBe("await query(40); // ...");
    project.write({ "app.ts": `// Edited, and not built again.\n${SERVICE}` });
    expect(shown()).toBe("query");
  });

  test("takes the generator that an old target makes of an async function for that function", () => {
    const app = `${SERVICE.split("\n")[0]}\nasync function list() {\nfor (let row = 0; row < 9; row++)\nawait query(5);\n}\nlist();`;
    const tsconfig = { compilerOptions: { ...TSCONFIG.compilerOptions, target: "es2016" } };
    const project = new Project({ "app.ts": app, "package.json": {}, "tsconfig.json": tsconfig });
    expect(project.node(["node_modules/typescript/lib/tsc.js"])).toMatchObject({ status: 0 });
    expect(project.timed(["run", "dist/app.js"]).stderr).toContain(" in list waits 9 times at app.ts:4, for query (");
  });

  test("the time in which an import is instrumented is in no pause", () => {
    const big = Array.from({ length: 3000 }, (_, n) => `export function f${n}() { return ${n}; }`).join("\n");
    const main = '/** @timed lines */ async function load() {\nawait import("./big.mjs");\n}\nawait load();';
    const project = new Project({ "big.mjs": big, "main.mjs": main, "package.json": {} });
    project.timed(["run", "--out", "t.json", "main.mjs"]);
    const [{ lines, totalMs }] = project.rows("t.json");
    expect(lines[0].pausedMs).toBeLessThanOrEqual(totalMs);
  });
});
