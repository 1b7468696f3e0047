// A dependency may bring a runtime of another release into the same thread.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { RELEASE } from "../../runtime/model/release.ts";
import { start } from "../support/programs.ts";
import { CHECKOUT, type Project } from "../support/project.ts";

const RUNTIMES = { other: ["./other.cjs", "9.0.0"], own: ["ts-timed/runtime", RELEASE] };
const OTHER = fs.readFileSync(path.join(CHECKOUT, "dist/runtime.cjs"), "utf8").replaceAll(RELEASE, "9.0.0");

/** The calls by function, in all files that start with `prefix`. */
function count(project: Project, prefix: string, namesIn: (text: string) => string[]) {
  const files = project.list("out").filter((file) => file.startsWith(prefix));
  return files.flatMap((file) => namesIn(project.read(`out/${file}`))).sort();
}

const IDLE = "setInterval(() => {}, 1000);";
const IN_THREADS = (inWorker: string, onMessage: string) => `
  if (isMainThread) new Worker(__filename).on("message", function () { ${onMessage} });
  else { parentPort.postMessage(0); ${inWorker} }`;

describe.each([
  ["other", "own"],
  ["own", "other"],
])("the %s runtime, then the %s: no row and no file is lost", (...order) => {
  test.each([
    { ending: "a normal end", code: "" },
    {
      ending: "process.exit() and a call in an exit handler",
      code: 'process.on("exit", work); process.exit();',
      calls: 2,
    },
    { ending: "a signal", code: `${IDLE} show(0);`, isSent: true, signal: "SIGTERM" },
    {
      ending: "a handled signal",
      code: `${IDLE} process.once("SIGTERM", () => setImmediate(() => process.exit())); show(0);`,
      isSent: true,
    },
    { ending: "a worker's normal end", code: IN_THREADS("", ""), calls: 2 },
    { ending: "a terminated worker", code: IN_THREADS(IDLE, "this.terminate();"), calls: 2 },
    {
      ending: "a signal with a worker running",
      code: IN_THREADS(IDLE, "show(0);"),
      calls: 2,
      isSent: true,
      signal: "SIGTERM",
    },
  ])("on $ending", async ({ code, calls = 1, isSent, signal = null }) => {
    const { child, ready, ended, project } = start(
      {
        "other.cjs": OTHER,
        "main.cjs": `const { Worker, isMainThread, parentPort } = require("node:worker_threads");
          const sites = ${JSON.stringify(order.map((name) => [name, RUNTIMES[name]]))}.map(([name, [id, timedSite]]) =>
            require(id).site({ timedSite, name, file: "a.js", line: 1 }));
          function work() { for (const site of sites) site.exit(site.enter(), true); }
          work(); ${code}`,
      },
      { timed: "table,json:out/json.json,ndjson:out/ndjson.txt,trace:out/trace.json,signals" },
    );
    await ready;
    if (isSent) child.kill("SIGTERM");
    const end = await ended;
    expect(end).toMatchObject({ signal, status: signal ? null : 0 });
    expect(end.stderr).not.toMatch(/ts-timed: |Warning/);

    const expected = [...Array(calls).fill("other"), ...Array(calls).fill("own")];
    const names = (records: { name: string; calls?: number }[]) =>
      records.flatMap(({ name, calls = 1 }) => Array(calls).fill(name));
    const lines = (text: string) => text.trimEnd().split("\n");
    expect(count(project, "json", (text) => names(JSON.parse(text).functions))).toEqual(expected);
    expect(count(project, "ndjson", (text) => names(lines(text).map((line) => JSON.parse(line))))).toEqual(expected);
    expect(count(project, "trace", (text) => names(JSON.parse(text)))).toEqual(expected);
    // A table that is printed again holds the earlier one's calls.
    for (const name of order) {
      const inTables = [...end.stderr.matchAll(new RegExp(`^${name} +(\\d+) `, "gm"))].map((match) => Number(match[1]));
      expect(code.includes("Worker") ? inTables.length : inTables.at(-1)).toBe(calls);
    }
  });
});
