import { expect, test, vi } from "vitest";
import { RELEASE } from "../../../runtime/model/release.ts";
import { run, start } from "../../support/programs.ts";
import type { Project } from "../../support/project.ts";

const ALL = "table,json:t.json,ndjson:t.ndjson,trace:trace.json";
const WORK = "/** @timed */ function work() {} work(); work();\n";
const WAIT = 'show("ready"); setInterval(() => {}, 1000);';

function callsWritten(project: Project, stderr: string) {
  return [
    Number([...stderr.matchAll(/^work +(\d+)/gm)].at(-1)?.[1]),
    project.rows("t.json")[0].calls,
    project.read("t.ndjson").split("\n").length - 1,
    JSON.parse(project.read("trace.json")).length,
  ];
}

test.each([
  ["a normal end", "", 0, 2],
  ["process.exit()", "process.exit(3);", 3, 2],
  ["an uncaught error", 'setTimeout(() => { throw new Error("x"); });', 1, 2],
  ["an unhandled rejection", "Promise.reject(new Error());", 1, 2],
  ["a call in the program's exit handler", 'process.on("exit", work);', 0, 3],
  ["the same with process.exit() at once", 'process.on("exit", work); process.exit(4);', 4, 3],
  ["the same with a throw at once", 'process.on("exit", work); throw new Error();', 1, 3],
])("nothing is lost on %s", (_, ending, status, calls) => {
  const { project, stderr } = run(WORK + ending, { timed: `${ALL},signals,interval:1h`, status });
  expect(callsWritten(project, stderr)).toEqual(Array(4).fill(calls));
});

test.each(["SIGINT", "SIGTERM"] as const)("with signals, %s writes everything and still kills", async (signal) => {
  const { child, ready, ended, project } = start(WORK + WAIT, { timed: `${ALL},signals` });
  await ready;
  child.kill(signal);
  const end = await ended;
  expect(end).toMatchObject({ status: null, signal });
  expect(callsWritten(project, end.stderr)).toEqual([2, 2, 2, 2]);
});

test.each(["on", "once"])("a handler added with %s runs once and sets the exit status", async (add) => {
  const handler = `process.${add}("SIGTERM", () => { show("mine"); setTimeout(() => process.exit(7), 50); });`;
  const { child, ready, ended } = start(WORK + handler + WAIT, { timed: "table,signals" });
  await ready;
  child.kill("SIGTERM");
  const end = await ended;
  expect(end).toMatchObject({ status: 7, stdout: '"ready"\n"mine"\n' });
  expect(end.stderr.match(/^work/gm)).toHaveLength(1);
});

test("no signal handler is installed unless asked", () => {
  const program = `${WORK} show(["SIGINT", "SIGTERM"].map((signal) => process.listenerCount(signal)));`;
  expect(run(program, { timed: ALL }).shown).toEqual([[0, 0]]);
});

test("after SIGKILL the last interval snapshot is whole, and streams read up to their last record", async () => {
  const { child, ended, project } = start(`${WORK} setInterval(work, 1);`, { timed: `${ALL},interval:20ms` });
  try {
    // Each output has to have been written: the kill may fall between two of them.
    await vi.waitFor(() => {
      expect(project.rows("t.json")[0].calls).toBeGreaterThan(20);
      for (const file of ["t.ndjson", "trace.json"]) expect(project.read(file).split("\n").length).toBeGreaterThan(20);
    }, 60_000);
  } finally {
    child.kill("SIGKILL");
  }
  expect((await ended).stderr.match(/^work/gm)?.length).toBeGreaterThan(0);
  expect(project.rows("t.json")[0].calls).toBeGreaterThan(20);
  const records = project.read("t.ndjson").split("\n").slice(0, -1);
  expect(records.map((line) => JSON.parse(line).index)).toEqual(records.map((_, index) => index + 1));
  expect(records.length).toBeGreaterThan(2);
  expect(JSON.parse(project.read("trace.json").split("\n")[1].replace(/,$/, ""))).toMatchObject({ name: "work" });
});

test("many globals in one process each write their figures, through one set of listeners", () => {
  const program = `import fs from "node:fs"; import { createRequire } from "node:module"; import vm from "node:vm";
    const code = fs.readFileSync(createRequire(import.meta.url).resolve("ts-timed/runtime"), "utf8");
    const use = "; var s = site({ timedSite: '${RELEASE}', name: 'work', file: 'a', line: 1 }); s.exit(s.enter(), true);";
    for (let i = 0; i < 12; i++) vm.runInNewContext(code + use, { process, performance, TextEncoder, exports: {} });
    await turn();`;
  const { project, stderr } = run(program, { timed: "json:out/%p.json", env: { REAL_CLOCK: "1" } });
  expect(stderr).toBe("");
  expect(project.list("out")).toHaveLength(12);
});
