// What `timed run` records, and what it leaves behind.
import fs from "node:fs";
import { expect, test } from "vitest";
import { Project } from "../support/project.ts";
import type { Files } from "./build-suite.ts";
import { endingTests } from "./endings-suite.ts";
import { readOut } from "./run-profile-suite.ts";
import { Runner, WAIT } from "./run-suite.ts";
import { unseenTests } from "./unseen-suite.ts";

const newRunner = (files: Files) => new Runner(new Project(files));

endingTests(newRunner, [
  ["an exit handler that throws", "the main thread"],
  ["SIGTERM in a stuck loop", "a child"],
  ["SIGTERM in a blocking call", "a worker"],
]);
unseenTests(newRunner);

test("a killed program's report has the exact count of a hot function, its idle time, and a note", () => {
  const runner = newRunner({
    "main.cjs": `function hot() {}\nfor (let i = 0; i < 1e6; i++) hot();
      require("child_process").exec("sleep 2; kill -KILL " + process.pid);`,
  });
  expect(runner.measure(["main.cjs"])).toMatchObject({ signal: "SIGKILL", calls: { hot: 1e6 } });
  const { run } = readOut(runner);
  expect(run.idleMs).toBeGreaterThan(500);
  expect(runner.project.timed(["report", "out.json"]).stdout).toContain(
    "A thread was cut short, so up to the last 2 s",
  );
});

test("deep stacks do not fill a small heap", () => {
  const runner = newRunner({
    "main.cjs": `let seed = 1;
      const steps = [(depth) => walk(depth) + 1, (depth) => walk(depth) + 2, (depth) => walk(depth) + 3];
      function walk(depth) { return depth === 0 ? Date.now() : steps[(seed = (seed * 48271) % 2147483647) % 3](depth - 1); }
      while (process.cpuUsage().user < 2e6) for (let i = 0; i < 1000; i++) walk(100);`,
  });
  const run = runner.measure(["--auto", "none", "--", "node", "--max-old-space-size=32", "main.cjs"]);
  expect(run.status, run.stderr).toBe(0);
  expect(readOut(runner).packageMs(null)).toBeGreaterThan(500);
});

test("a snapshot that the program takes has the profile's time for a hot function", () => {
  const runner = newRunner({
    "main.cjs": `function hot(x) { for (let i = 0; i < 300; i++) x = (x * 31 + i) | 0; return x; }
      function main() { for (let x = 0, end = Date.now() + 400; Date.now() < end; ) for (let i = 0; i < 1e3; i++) x = hot(x); }
      main();
      const { functions, profile } = require("ts-timed").snapshot();
      console.log(functions[1].totalMs > functions[0].totalMs / 2, profile instanceof Array);`,
  });
  expect(runner.measure(["main.cjs"]).stdout).toBe("true true\n");
});

test.runIf(process.getuid?.() === 0)("a program that gives up root still gives its report", () => {
  const runner = newRunner({
    "main.cjs": "function work() {}\nwork(); process.setgid(65534); process.setuid(65534); work();",
  });
  fs.chmodSync(runner.project.root, 0o755);
  expect(runner.measure(["main.cjs"])).toMatchObject({ stderr: "", calls: { work: 2 } });
});

test("a child that starts Node only after the program has ended is in the report", () => {
  const runner = newRunner({ "main.cjs": "function work() {}\nwork();" });
  const { calls, stderr } = runner.measure(["--", "sh", "-c", "(sleep 0.2; node main.cjs) >/dev/null 2>&1 &"]);
  // A busy machine may take too long to start it, and then the report has to say so.
  expect(stderr.includes("still running") || calls.work === 1, stderr).toBe(true);
});

test("SIGKILL to the whole group leaves no compiled source behind", async () => {
  const runner = newRunner({ "main.ts": 'console.log("ready" as string); setInterval(Date, 1e6);' });
  const { pid, ended } = await runner.start(["main.ts"]);
  expect(runner.project.list("tmp")).toHaveLength(1);
  process.kill(-pid, "SIGKILL");
  await ended();
  await expect.poll(() => runner.project.list("tmp"), WAIT).toEqual([]);
});

test("a CommonJS program's later import is timed", () => {
  const runner = newRunner({
    "main.cjs": 'require("./load.cjs")();',
    "load.cjs": 'module.exports = () => import("./lib.mjs");',
    "lib.mjs": "function work() {}\nwork();",
  });
  expect(runner.measure(["main.cjs"]).calls.work).toBe(1);
});
