// Busy and waiting, notes and --top in each format, from a real program's snapshot.
import { marked } from "marked";
import { expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { HOSTILE, rowOf, SERVER_PROGRAM, snapshotOf } from "./programs.ts";

const project = new Project({ "t.json": snapshotOf(SERVER_PROGRAM, "tree") });
const report = (...args: string[]) => project.timed(["report", "t.json", ...args]);

test.each(["table", "markdown", "tree", "folded", "pprof"])(
  "%s names what blocked and what has not ended",
  (format) => {
    const { stdout, stderr } = report("--format", format);
    expect(stdout + stderr).toMatch(/page`?: blocked the event loop for up to 90.0 ms.*Not finished.*hang`? \(2\)/s);
  },
);

test("Markdown has the busy figures", () => {
  const { stdout } = report("--format", "markdown");
  expect(stdout).toContain("| total | self | busy | wait |");
  expect(stdout).toContain("| `page` | 1 | 0 | 393 ms | 60.0 ms | 93.0 ms | 300 ms |");
});

test("CSV has them at its end, with a line for a function that never ended", () => {
  const lines = report("--format", "csv").stdout.trimEnd().split("\n");
  expect(lines.map((line) => line.replace(/(,[^,]*){17}/, ""))).toEqual([
    "name,selfBusyMs,busyMs,waitMs,maxBlockMs,blocksLoop,context,unfinished,sourceFile,sourceLine,kind",
    '"page",60,93,300,90,true,,0,,,',
    '"query",3,3,300,1,false,,0,,,',
    '"render",30,30,0,30,false,,0,,,',
    '"hang",,,,,false,,2,,,',
  ]);
});

test.each([
  ["self", "a c b d"],
  ["busy", "b a c d"],
  ["wait", "c b a d"],
  ["block", "c a b d"],
  ["maxBlockMs", "c a b d"],
])("--sort %s takes a plain row of 0.1.0 among new ones, and unknown figures last", (column, order) => {
  const functions = [
    rowOf({ name: "d", totalMs: 900, selfMs: null }),
    rowOf({ name: "a", calls: 10, totalMs: 50 }),
    rowOf({ name: "b", totalMs: 100, selfMs: null, busyMs: 60, selfBusyMs: 1, maxBlockMs: 2 }),
    rowOf({ name: "c", totalMs: 90, selfMs: null, busyMs: 10, selfBusyMs: 10, maxBlockMs: 10 }),
  ];
  const input = JSON.stringify({ format: 1, functions });
  const { stdout } = project.timed(["report", "-", "--format", "json", "--sort", column], { input });
  expect(JSON.parse(stdout).functions.map((row) => row.name)).toEqual(order.split(" "));
});

test.each([
  ["table", "stdout"],
  ["markdown", "stdout"],
  ["csv", "stderr"],
  ["json", "stderr"],
])("--top with %s gives the first rows, and on %s how many are left out", (format, stream) => {
  const run = report("--format", format, "--top", "2", "--sort", "self");
  expect(run[stream]).toContain("1 of 3 rows is left out");
  expect(run.stdout.split('"tree"')[0]).toMatch(/page.*render/s);
  expect(run.stdout.split('"tree"')[0]).not.toMatch(/(?<!"text":")query/);
});

test("in Markdown's notes, names, contexts and files stay text", () => {
  const unfinished = HOSTILE.map((text) => ({ name: text, context: text, file: text, line: 1, calls: 1 }));
  const functions = unfinished.map((place) => rowOf({ ...place, totalMs: 99, selfMs: null, maxBlockMs: 99 }));
  const input = JSON.stringify({ format: 1, functions, unfinished });
  const html = marked.parse(project.timed(["report", "-", "--format", "markdown"], { input }).stdout, { async: false });
  const tags = html.slice(html.indexOf("<ul>")).match(/(?<=<)[^/>\s]+/g);
  expect(new Set(tags)).toEqual(new Set(["ul", "li", "code"]));
});
