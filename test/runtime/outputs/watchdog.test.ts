// When a program with tags gets the thread that takes its signals.
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { run, start } from "../../support/programs.ts";

const WORK =
  'import fs from "node:fs"; import { Worker } from "node:worker_threads"; /** @timed */ function work() {}\n';

/** Each thread takes the next id. */
const SHOW_THREADS = 'show(new Worker("", { eval: true }).threadId - 1);';
const sleep = (ms: number) => `await new Promise((resolve) => setTimeout(resolve, ${ms}));`;
const LONG = `tick(1000); ${sleep(60)}`;
const sink = (hook: string) => `(await import("ts-timed")).addSink({ ${hook}() {} });`;

test.each([
  ["a short script", "", sleep(60), 0],
  ["a long one", "", LONG, 1],
  ["a long one that never lets a timer run", "", "tick(1000); work();", 1],
  [
    "a new server",
    "",
    `const server = (await import("node:net")).createServer().listen(0, "127.0.0.1"); ${sleep(60)} server.close();`,
    1,
  ],
  ["a long one with a file", "ndjson:t.ndjson", LONG, 1],
  ["a long one that is off", "off", LONG, 0],
  ["a long one with nothing due", "quiet,tree,log", LONG, 0],
  ["the same with a sink", "quiet", `${LONG} ${sink("end")} ${LONG}`, 0],
  ["the same with a sink to flush", "quiet", `${LONG} ${sink("flush")} ${LONG}`, 1],
])("%s, with TIMED=%s", (_, timed, code, threads) => {
  expect(run(`${WORK} work(); ${code} ${SHOW_THREADS}`, { timed }).shown).toEqual([threads]);
});

test("the program does not hear of the thread", () => {
  const program = `${WORK} process.on("worker", () => show("event"));
    (await import("node:diagnostics_channel")).subscribe("worker_threads", () => show("channel"));
    work(); ${LONG} show(process.listenerCount("SIGINT"));`;
  expect(run(program).shown).toEqual([0]);
});

describe.runIf(process.platform === "linux")("Ctrl-C with no setting", () => {
  /** The watchdog catches SIGHUP, which is the lowest bit. */
  const LISTENS = '/SigCgt:\\s*\\w*[13579bdf]\\n/.test(fs.readFileSync("/proc/self/status", "utf8"))';

  test.each([
    ["prints the table", "", /^work +\d+ /m],
    [
      "flushes a sink",
      '(await import("ts-timed")).addSink({ end() {}, flush: () => console.error("flushed") });',
      /^flushed$/m,
    ],
  ])("%s of a program that has never been idle", async (_, setUp, written) => {
    const { child, ready, ended } = start(`${WORK} ${setUp} while (!${LISTENS}) work(); show(0); for (;;);`, {
      timed: "",
    });
    await ready;
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ signal: "SIGINT", stderr: expect.stringMatching(written) });
  });

  test.each([
    ["waits for", 'try { execSync("sleep 0.2; kill -INT " + process.pid + " $$"); } catch {} show("next");'],
    ["hears of", 'exec("sleep 0.2; kill -INT " + process.pid + " $$", () => show("next"));'],
  ])("stops a script before its next step, if it also ends the child that the script %s", async (_, step) => {
    const program = `${WORK} import { exec, execSync } from "node:child_process"; while (!${LISTENS}) work();
      await new Promise((resolve) => setTimeout(resolve, 50)); ${step}`;
    const ends = await Promise.all([1, 2, 3].map(() => start(program, { timed: "table" }).ended));
    expect(ends).toMatchObject(Array(3).fill({ signal: "SIGINT", stdout: "" }));
  });

  test.concurrent.each([
    [
      "a sink that never returns",
      '(await import("ts-timed")).addSink({ flush() { show(1); for (;;); }, end() {} });',
      "for (;;);",
    ],
    ["a full pipe", "", 'execSync("exec cat /dev/zero >&2", { stdio: "inherit" });'],
  ])("ends a program whose last outputs are held up by %s", async (_, setUp, stuck) => {
    const program = `${WORK} import { execSync } from "node:child_process"; ${setUp} while (!${LISTENS}) work(); show(0); ${stuck}`;
    const { child, ready } = start(program, { timed: "table" });
    child.stderr.pause();
    await ready;
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    child.stderr.destroy();
  });

  test("counts the wait that it interrupts as idle", async () => {
    const program = `${WORK} while (!${LISTENS}) work(); (await import("ts-timed")).reset(); setInterval(Date, 1e6); show(0);`;
    const { child, ready, ended, project } = start(program);
    await ready;
    setTimeout(() => child.kill("SIGINT"), 1800);
    await ended;
    const { run } = JSON.parse(project.read("timings.json"));
    expect(run.idleMs / run.wallMs).toBeGreaterThan(0.7);
  });

  test("still ends a program that has frozen `process`", async () => {
    const program = `${WORK} setTimeout(Object.freeze, 0, process); work(); setTimeout(show, 800, 0); setInterval(Date, 1e6);`;
    const { child, ready, ended } = start(program, { timed: "" });
    await ready;
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ signal: "SIGINT" });
  });
});
