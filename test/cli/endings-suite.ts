// Each way in which a program can end, with tags and under `timed run`, in its main thread, a worker and a child.
import { expect, test } from "vitest";
import { frontEnds } from "../support/front-ends.ts";
import { callsOf } from "../support/project.ts";
import type { Files } from "./build-suite.ts";
import { CLI, type Runner, WAIT } from "./run-suite.ts";

const START = `const { execSync, fork } = require("child_process"), threads = require("worker_threads");
  /** @timed */ function work() {}
  work(), work(), work();
  const spin = Function("for (;;);"), fill = Function("for (const all = []; ; ) all.push(Array(1e4).fill(0))");
  /** Runs the task once the watchdog listens, which SIGHUP's bit shows. A busy machine may take long to start it. */
  function later(task) {
    const caught = Number("0x" + /SigCgt:\\s*\\w*(\\w{4})/.exec(require("fs").readFileSync("/proc/self/status", "utf8"))[1]);
    setTimeout(caught & 1 ? task : () => later(task), 50);
  }\n`;

const from = (signal: string) => `require("child_process").exec("kill -${signal} " + process.pid)`;

const ENDINGS = {
  "an exit handler that exits": 'process.on("exit", () => process.exit(3));',
  "an exit handler that throws": 'process.on("exit", () => { throw new Error("clean-up"); });',
  "an exit with its listeners removed": 'process.removeAllListeners("exit");',
  "an uncaughtException handler that throws":
    'process.on("uncaughtException", (error) => { throw error; }); setTimeout(() => { throw new Error("boom"); });',
  "Ctrl-C while idle": `later(() => ${from("INT")}); setInterval(Date, 1e6);`,
  "SIGTERM in a stuck loop": `later(() => { ${from("TERM")}; spin(); });`,
  "SIGTERM in a blocking call": `later(() => execSync("kill -TERM " + process.pid + "; exec sleep 3", { stdio: "ignore" }));`,
  "Ctrl-C after breakOnSigint": `later(() => {
    require("vm").runInThisContext("1", { breakOnSigint: true }); ${from("INT")}; spin(); });`,
  "its own SIGKILL": 'process.kill(process.pid, "SIGKILL");',
  abort: "process.abort();",
  execve: 'process.execve?.("/bin/sh", ["sh", "-c", "exit 5"]);',
  // Nothing of the process runs after these. `timed run` has what the watchdog has copied.
  SIGKILL: `setTimeout(() => { ${from("KILL")}; spin(); }, 2000);`,
  "a full heap": "setTimeout(fill, 2000);",
};

export type Ending = keyof typeof ENDINGS;
export const ALL_ENDINGS = Object.keys(ENDINGS) as Ending[];
const SUDDEN: Ending[] = ["SIGKILL", "a full heap"];

const PLACES = {
  "the main thread": (ending: string) => ending,
  "a child": (ending: string) =>
    `if (process.send) { ${ending} } else fork(__filename).on("exit", (...fate) => console.log(...fate));`,
  // The worker is stuck, and the main thread ends the process.
  "a worker": (ending: string) =>
    `if (threads.isMainThread) new threads.Worker(__filename).once("message", function () { this.unref(); ${ending} });
    else threads.parentPort.postMessage(0), spin();`,
};

export type Place = keyof typeof PLACES;
export const ALL_PLACES = Object.keys(PLACES) as Place[];

export function endingTests(newRunner: (files: Files) => Runner, cases: [Ending, Place][]) {
  test.concurrent.each(cases)("%s loses no call of %s", async (ending, place) => {
    const source = START + PLACES[place](ENDINGS[ending]);
    const runner = newRunner({ "main.cjs": source });
    const { project } = runner;
    project.write({ "tagged.cjs": frontEnds.text(source, project.path("tagged.cjs"), {}) });
    const node = [runner.node, "--max-old-space-size=60"];
    const calls = place === "the main thread" ? 3 : 6;

    const [timed, tagged] = await Promise.all([
      runner.finish([runner.node, CLI, "run", "--out", "out.json", "--", ...node, "main.cjs"]),
      SUDDEN.includes(ending) ? undefined : runner.finish([...node, "tagged.cjs"], { TIMED: "table,json:out/%p.json" }),
    ]);
    project.write({ "plain.cjs": source.replace("caught & 1 ?", "true ?") });
    const plain = await runner.finish([...node, "plain.cjs"]);

    expect(timed, timed.stderr).toMatchObject({ status: plain.status, stdout: plain.stdout });
    expect(runner.calls().work).toBe(calls);
    expect(project.list("tmp")).toEqual([]);
    const { run } = JSON.parse(project.read("out.json"));
    if (!ending.includes("blocking")) expect(run.cutShort > 0, timed.stderr).toBe(SUDDEN.includes(ending));
    expect(timed.stderr.includes("cut short")).toBe(run.cutShort > 0);
    if (!tagged) return;
    expect(tagged, tagged.stderr).toMatchObject({ status: plain.status, stdout: plain.stdout });
    const written = project.list("out").map((file) => callsOf(project.rows(`out/${file}`)).work);
    expect(written).toEqual(Array(calls / 3).fill(3));
    expect(tagged.stderr.match(/^work +3 /gm)).toHaveLength(calls / 3);
  });
}

const SERVER = `/** @timed */ function work() {}\nwork(), work();
  ${START.slice(START.indexOf("/** Runs the task"))}
  setInterval(Date, 1e6); later(() => console.log("ready"));`;

/** `watcher` has Node's arguments that run a file, and run it again when it changes. */
export function restartTests(newRunner: (files: Files) => Runner, watcher: string[]) {
  async function restartOnce(runner: Runner, started: ReturnType<Runner["startNode"]>) {
    const { pid, output, ended } = await started;
    runner.project.write({ "main.cjs": `${runner.project.read("main.cjs")}\n` });
    await expect.poll(() => output.stdout.match(/ready/g)?.length, WAIT).toBe(2);
    const atRestart = output.stderr;
    process.kill(-pid, "SIGINT");
    return { atRestart, ...(await ended()) };
  }

  test("with tags, a restart prints the table", async () => {
    const runner = newRunner({});
    runner.project.write({ "main.cjs": frontEnds.text(SERVER, runner.project.path("main.cjs"), {}) });
    const { atRestart } = await restartOnce(runner, runner.startNode([...watcher, "main.cjs"]));
    expect(atRestart.match(/^work +2 /gm)).toHaveLength(1);
  });

  test("under timed run, the report has the calls from before and after a restart", async () => {
    const runner = newRunner({ "main.cjs": SERVER });
    await restartOnce(runner, runner.start(["--", "node", ...watcher, "main.cjs"]));
    expect(runner.calls().work).toBe(4);
  });
}
