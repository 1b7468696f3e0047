// When a program with tags gets the thread that takes its signals.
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
});
