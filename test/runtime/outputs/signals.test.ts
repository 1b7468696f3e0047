// Each program meets the same fate with the word `signals` as without it.
import { describe, expect, test } from "vitest";
import { build } from "../../support/front-ends.ts";
import { start } from "../../support/programs.ts";

const WORK = `import fs from "node:fs"; /** @timed */ function work() {} work();\n`;
const IDLE = 'const idle = setInterval(() => {}, 1000); show("ready");';
const AGAIN = 'process.kill(process.pid, "SIGTERM");';
const CLEAN_UP = 'await turn(); work(); await turn(); show("clean");';

/** The permission model denies the watchdog, so `signals` listens in the main thread. */
const NO_WATCHDOG = {
  NODE_OPTIONS: `--${process.allowedNodeEnvironmentFlags.has("--permission") ? "" : "experimental-"}permission --allow-fs-read=* --allow-fs-write=* --no-warnings`,
};

/** Sends SIGTERM on the program's first output, and then makes the file `sent`. */
async function terminate(program: string, timed: string, env = {}) {
  const { child, ready, ended, project } = start(WORK + program, { timed, env });
  await ready;
  child.kill("SIGTERM");
  project.write({ sent: "" });
  return { project, ...(await ended) };
}

test.each([
  ["ends by itself", `process.once("SIGTERM", async () => { ${CLEAN_UP} clearInterval(idle); });`],
  ["is put first", `process.prependOnceListener("SIGTERM", async () => { ${CLEAN_UP} process.exit(3); });`],
  [
    "removes itself",
    `process.on("SIGTERM", async function own() { process.off("SIGTERM", own); ${CLEAN_UP} process.exit(); });`,
  ],
  [
    "replaces all others",
    `process.removeAllListeners("SIGTERM").once("SIGTERM", async () => { ${CLEAN_UP} process.exit(); });`,
  ],
  [
    "sends the signal again",
    `process.once("SIGTERM", async () => { ${CLEAN_UP} ${AGAIN} show("too far"); process.exit(1); });`,
  ],
  [
    "sends it by number",
    `process.once("SIGTERM", async () => { ${CLEAN_UP} process.kill(process.pid, 15); process.exit(1); });`,
  ],
  [
    "kills only if it is alone, as signal-exit does",
    `process.on("SIGTERM", function own() {
      if (process.listenerCount("SIGTERM") > 1) return; process.off("SIGTERM", own); work(); ${AGAIN} });`,
  ],
  ["was removed", `work(); process.on("SIGTERM", work); await turn(); process.off("SIGTERM", work);`],
  ["throws", 'process.on("SIGTERM", () => { work(); throw new Error(); });'],
])("a handler that %s", async (_, handler) => {
  const [without, ...others] = await Promise.all([
    terminate(handler + IDLE, "quiet"),
    ...[{}, NO_WATCHDOG].map((env) => terminate(handler + IDLE, "json:t.json,signals", env)),
  ]);
  for (const { status, signal, stdout, project } of others) {
    expect(without).toMatchObject({ status, signal, stdout });
    expect(project.rows("t.json")[0].calls).toBe(2);
  }
});

test.each([
  ["at its start", ""],
  ["in its last callback", "await turn();"],
])("with no watchdog, a program that is busy %s is ended when that work is done", async (_, before) => {
  const busy = `${before} show("ready"); while (!fs.existsSync("sent")); work();`;
  const { signal, project } = await terminate(busy, "json:t.json,signals", NO_WATCHDOG);
  expect([signal, project.rows("t.json")[0].calls]).toEqual(["SIGTERM", 2]);
});

test("beforeExit is emitted as often as without signals, and an emitted SIGTERM kills nothing", async () => {
  const program = `${WORK} let rounds = 0; process.emit("SIGTERM");
    process.on("beforeExit", () => { show(++rounds); if (rounds < 3) setImmediate(() => {}); });`;
  expect(await start(program, { timed: "quiet,signals", env: NO_WATCHDOG }).ended).toMatchObject({
    status: 0,
    stdout: "1\n2\n3\n",
  });
});

test("with no watchdog, switching `signals` on again and again adds no frame to the process's events", async () => {
  const program = `import { configure } from "ts-timed"; Error.stackTraceLimit = Infinity;
    process.on("probe", () => show(new Error().stack.split("\\n").length));
    for (let i = 0; i < 3; i++) configure({ output: "quiet,signals" }), configure({ output: "quiet" }), process.emit("probe");`;
  const { stdout } = await start(program, { timed: "", env: NO_WATCHDOG }).ended;
  expect(stdout).toMatch(/^(\d+\n)\1\1$/);
});

test("a signal that the program handles and survives still has the outputs written", async () => {
  const program = `process.on("SIGTERM", Date); ${IDLE}
    setInterval(() => fs.existsSync("t.json") && process.reallyExit(9), 10);`;
  expect(await terminate(program, "json:t.json,signals")).toMatchObject({ status: 9 });
});

test("a trace on stdout is closed before the signal kills", async () => {
  const program = `${WORK} import { exec } from "node:child_process"; exec("kill " + process.pid); for (;;);`;
  const { signal, stdout } = await start(program, { timed: "trace:/dev/stdout,signals" }).ended;
  expect([signal, JSON.parse(stdout).length]).toEqual(["SIGTERM", 1]);
});

test("a configured list has the figures of a running worker written", async () => {
  const { signal, stderr } = await terminate(
    `import { Worker, isMainThread, parentPort } from "node:worker_threads"; import { configure } from "ts-timed";
    configure({ output: "table,signals" }); setInterval(() => {}, 1000);
    if (isMainThread) new Worker(new URL(import.meta.url)).on("message", show); else parentPort.postMessage(0);`,
    "",
  );
  expect([signal, stderr.match(/^work +1 /gm)?.length]).toEqual(["SIGTERM", 2]);
});

describe.runIf(process.platform === "linux")("a raw terminal is restored", () => {
  test.each([
    ["on a signal from outside", 'execSync("kill -TERM " + process.pid);'],
    ["on the program's own", AGAIN],
  ])("%s", (_, send) => {
    const project = build(
      "text",
      `import { execSync } from "node:child_process"; ${WORK} process.stdin.setRawMode(true); setInterval(() => {}, 1000); ${send}`,
    );
    const command = `"${process.execPath}" main.mjs; echo status $?; stty -a`;
    const { stdout } = project.exec("script", ["-qec", command, "/dev/null"], {
      env: { TIMED: "quiet,signals", SHELL: "/bin/sh" },
    });
    expect(stdout).toMatch(/status 143.* icanon .* echo /s);
  });
});
