// Each program meets the same fate with the word `signals` as without it.
import { describe, expect, test } from "vitest";
import { build } from "../../support/front-ends.ts";
import { start } from "../../support/programs.ts";

const WORK = `import fs from "node:fs"; /** @timed */ function work() {} work();\n`;
const IDLE = 'const idle = setInterval(() => {}, 1000); show("ready");';
const AGAIN = 'process.kill(process.pid, "SIGTERM");';
const CLEAN_UP = 'await turn(); work(); await turn(); show("clean");';

/** Sends SIGTERM on the program's first output, and then makes the file `sent`. */
async function terminate(program: string, timed: string) {
  const { child, ready, ended, project } = start(WORK + program, { timed });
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
  const [without, { status, signal, stdout, project }] = await Promise.all(
    ["quiet", "json:t.json,signals"].map((timed) => terminate(handler + IDLE, timed)),
  );
  expect(without).toMatchObject({ status, signal, stdout });
  expect(project.rows("t.json")[0].calls).toBe(2);
});

test.each([
  ["at its start", ""],
  ["in its last callback", "await turn();"],
])("a program that is busy %s is ended when that work is done", async (_, before) => {
  const busy = `${before} show("ready"); while (!fs.existsSync("sent")); work();`;
  const { signal, project } = await terminate(busy, "json:t.json,signals");
  expect([signal, project.rows("t.json")[0].calls]).toEqual(["SIGTERM", 2]);
});

test("beforeExit is emitted as often as without signals, and an emitted SIGTERM kills nothing", async () => {
  const program = `${WORK} let rounds = 0; process.emit("SIGTERM");
    process.on("beforeExit", () => { show(++rounds); if (rounds < 3) setImmediate(() => {}); });`;
  expect(await start(program, { timed: "quiet,signals" }).ended).toMatchObject({ status: 0, stdout: "1\n2\n3\n" });
});

// The trace begins with the first output, so `signals` has to stand before it.
test("a trace on stdout is closed before the signal kills", async () => {
  const { signal, stdout } = await terminate("setInterval(() => {}, 1000);", "signals,trace:/dev/stdout");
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
