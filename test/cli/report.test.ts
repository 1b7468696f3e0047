import fs from "node:fs";
import { marked } from "marked";
import { describe, expect, test } from "vitest";
import { merge } from "../../runtime/api/merge.ts";
import { printable } from "../../runtime/text/format.ts";
import { callsOf, Project } from "../support/project.ts";
import { HOSTILE, HOSTILE_PROGRAM, SAMPLE, snapshotOf, withoutBusyFigures } from "./programs.ts";

const program = (ms: number) => `
/** @timed */ function load(i) { spend(${ms}); if (i === 0) throw new Error(); }
/** @timed every=10 label.team=billing */ function add() { spend(0.5); }
/** @timed */ async function wait() { spend(300); }
times(10, load); times(100, add); await wait();`;

const [a, b] = [2, 8].map((ms) => withoutBusyFigures(snapshotOf(program(ms))));
const project = new Project({ "runs/a.json": a, "runs/b.json": b, "runs/notes.txt": "not a snapshot" });
const report = (...args: string[]) => {
  const { status, stdout, stderr } = project.timed(["report", ...args]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
};
const rows = (...args: string[]) => JSON.parse(report(...args, "--format", "json")).functions;

test("the sample of format 1 opens whole", () => {
  const { functions } = JSON.parse(fs.readFileSync(SAMPLE, "utf8"));
  expect(functions).toHaveLength(20);
  expect(rows(SAMPLE)).toMatchObject(functions.sort((x, y) => y.totalMs - x.totalMs));
});

test("merges files, a folder or standard input as merge() does", () => {
  const expected = merge(a, b).functions.map((row) => expect.objectContaining(row));
  expect(rows("runs/a.json", "runs/b.json").map((row) => row.name)).toEqual(["wait", "load", "add"]);
  expect(rows("runs")).toEqual(expect.arrayContaining(expected));
  const piped = project.timed(["report", "-", "runs/b.json", "--format=json"], { input: JSON.stringify(a) });
  expect(JSON.parse(piped.stdout).functions).toEqual(rows("runs"));
});

test("the table", () => {
  expect(report("runs/a.json")).toMatchInlineSnapshot(`
    "function  calls  errors     total      self     mean      p50      p99      max  where
    wait          1       0    300 ms         -   300 ms   300 ms   300 ms   300 ms  main.mjs:4
    add         100       0  ~50.0 ms  ~50.0 ms  ~500 us  ~500 us  ~500 us  ~500 us  main.mjs:3
    load         10       1   20.0 ms   20.0 ms  2.00 ms  2.00 ms  2.00 ms  2.00 ms  main.mjs:2

    add: 10 of 100 calls timed: ~ marks an estimate (main.mjs:3)
    "
  `);
});

test("Markdown", () => {
  expect(report("runs/a.json", "--format", "markdown")).toMatchInlineSnapshot(`
    "| function | calls | errors | total | self | mean | p50 | p90 | p99 | max | where |
    | --- | --: | --: | --: | --: | --: | --: | --: | --: | --: | --- |
    | \`wait\` | 1 | 0 | 300 ms | - | 300 ms | 300 ms | 300 ms | 300 ms | 300 ms | \`main.mjs:4\` |
    | \`add\` | 100 | 0 | ~50.0 ms | ~50.0 ms | ~500 us | ~500 us | ~500 us | ~500 us | ~500 us | \`main.mjs:3\` |
    | \`load\` | 10 | 1 | 20.0 ms | 20.0 ms | 2.00 ms | 2.00 ms | 2.00 ms | 2.00 ms | 2.00 ms | \`main.mjs:2\` |

    - \`add\`: 10 of 100 calls timed: ~ marks an estimate (\`main.mjs:3\`)
    "
  `);
});

test("CSV", () => {
  expect(report("runs/a.json", "--format", "csv")).toMatchInlineSnapshot(`
    "name,by,file,line,calls,timedCalls,errors,slow,totalMs,selfMs,meanMs,minMs,p50Ms,p90Ms,p99Ms,maxMs,labels,notes,selfBusyMs,busyMs,waitMs,maxBlockMs,blocksLoop,context,unfinished,sourceFile,sourceLine,kind
    "wait",,"main.mjs",4,1,1,0,0,300,,300,300,300,300,300,300,,,,,,,false,,0,,,
    "add",,"main.mjs",3,100,10,0,0,50,50,0.5,0.5,0.5,0.5,0.5,0.5,"{""team"":""billing""}",,50,50,0,0.5,false,,0,,,
    "load",,"main.mjs",2,10,10,1,0,20,20,2,2,2,2,2,2,,,20,20,0,2,false,,0,,,
    "
  `);
});

test.each([
  ["calls", "add load wait"],
  ["self", "add load wait"],
  ["p99Ms", "wait load add"],
  ["errors", "load wait add"],
  ["name", "add load wait"],
  ["where", "load add wait"],
])("--sort %s", (column, order) => {
  expect(rows("runs/a.json", "--sort", column).map((row) => row.name)).toEqual(order.split(" "));
});

test("a snapshot with no rows says so", () => {
  project.write({ "none.json": { format: 1, functions: [] } });
  expect(report("none.json")).toContain("no timed call");
  expect(rows("none.json")).toEqual([]);
});

describe("--out", () => {
  test("refuses the extension of a format that it does not write, unless --format says which", () => {
    const stderr = expect.stringMatching(/no \.png format.*html.*json.*markdown.*csv.*folded.*pprof.*table/);
    expect(project.timed(["report", "runs", "--out", "r.png"])).toMatchObject({ status: 2, stderr });
    expect(() => project.read("r.png")).toThrow("ENOENT");
    report("runs", "--out", "r.png", "--format", "csv");
    expect(project.read("r.png")).toBe(report("runs", "--format", "csv"));
  });

  test.each(["r.txt", "r.log", "report", "run.2026-12-01"])("writes the table to %s", (name) => {
    report("runs", "--out", name);
    expect(project.read(name)).toMatch(/^function +calls/);
  });

  test("makes the folder, and takes the format from the extension", () => {
    expect(report("runs", "--out", "new/deep/all.json")).toBe("");
    expect(callsOf(rows("new/deep/all.json"))).toEqual({ load: 20, add: 200, wait: 2 });
    report("runs", "--out", "new/deep/all.html");
    expect(project.read("new/deep/all.html")).toMatch(/^<!doctype html>.*Copyright \S+ Observable.*Mike Bostock/s);
    expect(project.list("new/deep")).toEqual(["all.html", "all.json"]);
  });

  test("replaces the file behind a link, and keeps its permissions", () => {
    fs.writeFileSync(project.path("private.csv"), "old", { mode: 0o600 });
    fs.symlinkSync("private.csv", project.path("link.csv"));
    report("runs", "--out", "link.csv");
    expect(project.read("private.csv")).toMatch(/^name,by/);
    expect(fs.statSync(project.path("private.csv")).mode & 0o777).toBe(0o600);
  });

  test("leaves the old file whole when writing fails half-way", () => {
    project.write({ "kept/report.html": "old" });
    const command = `ulimit -f 16; exec "$0" node_modules/ts-timed/dist/cli.js report runs --out kept/report.html`;
    const { status, stderr } = project.exec("sh", ["-c", command, process.execPath]);
    expect({ status, stderr }).toEqual({ status: 2, stderr: "timed: cannot write kept/report.html: file too large\n" });
    expect(project.read("kept/report.html")).toBe("old");
    expect(project.list("kept")).toEqual(["report.html"]);
  });

  test("never overwrites a snapshot that it reads", () => {
    const { status, stderr } = project.timed(["report", "runs", "--out", "./runs/a.json"]);
    expect(status).toBe(2);
    expect(stderr).toContain("would overwrite a snapshot");
    expect(JSON.parse(project.read("runs/a.json"))).toEqual(a);
  });
});

describe("users' text stays text", () => {
  const hostile = snapshotOf(HOSTILE_PROGRAM);
  project.write({ "hostile.json": hostile });

  test.each(["table", "json", "markdown", "csv"])("%s cannot steer a terminal", (format) => {
    expect(report("hostile.json", "--format", format).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  test("JSON gives it back unchanged", () => {
    expect(rows("hostile.json").map((row) => row.by)).toEqual(HOSTILE);
  });

  test("Markdown renders it as written, in its own cell", () => {
    const html = marked.parse(report("hostile.json", "--format", "markdown"), { async: false });
    const named = { amp: "&", lt: "<", gt: ">", quot: '"' };
    const decode = (text: string) =>
      text.replace(/&(?:#(\d+)|(\w+));/g, (_, code, name) => named[name] ?? String.fromCharCode(code));
    const names = [...html.matchAll(/<tr>\s*<td><code>([^<]*)<\/code><\/td>\s*<td align="right">1</g)];
    expect(names.map(([, text]) => decode(text))).toEqual(HOSTILE.map((by) => printable(`=<b>"x"</b>|\\ [${by}]`)));
  });

  test("CSV quotes it, and holds no formula", () => {
    const text = report("hostile.json", "--format", "csv");
    const cells = [...text.matchAll(/(?:"((?:[^"]|"")*)"|([^",\n]*))[,\n]/gy)].map(
      ([, quoted, bare]) => quoted ?? bare,
    );
    expect(cells).toHaveLength(28 * (HOSTILE.length + 1));
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
    expect(cells).toEqual(expect.arrayContaining(["'=1+1", 'a,""b"";c\nd\\u000de']));
  });

  test("HTML holds it as data that cannot end its element", () => {
    const [, data] = /id="data">([^<]*)<\/script>/.exec(report("hostile.json", "--format", "html")) ?? [];
    expect(JSON.parse(data).functions).toEqual(hostile.functions);
  });

  test("one huge name does not widen every row", () => {
    project.write({ "huge.json": { format: 1, functions: [{ ...a.functions[0], name: "x".repeat(1e6) }] } });
    expect(report("huge.json", "runs").length).toBeLessThan(3000);
  });
});
