// Hosts that lack something, and tests that replace something: none of it may reach the timed code.
import path from "node:path";
import vm from "node:vm";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { build } from "../support/front-ends.ts";
import { run } from "../support/programs.ts";
import { callsOf } from "../support/project.ts";

const EVERY_KIND = `import { addSink, snapshot } from "ts-timed";
  /** @timed slow=1ns */ function plain() { return 1; }
  /** @timed by=n */ async function later(n) { for await (const each of steps()) n += each; return n; }
  /** @timed */ async function* steps() { yield 2; }
  /** @timed every=auto */ function hot() { return 4; }
  /** @timed await */ function waits() { return later(1); }
  async function main() {
    let seen = 0;
    addSink({ async end() { seen++; } });
    return { sum: plain() + hot() + (await waits()), seen, rows: snapshot().functions.length };
  }`;
const OUTCOME = { sum: 8, seen: 5, rows: 5 };

describe.each(["browser", "node"] as const)("a bundle for %s, in a bare realm", (platform) => {
  const project = build("text", `${EVERY_KIND} globalThis.report(main());`);
  const entryPoints = [path.join(project.root, "main.mjs")];
  const [{ text }] = buildSync({ entryPoints, bundle: true, platform, format: "iife", write: false }).outputFiles;

  test.each([
    ["as it is", ""],
    ["with no console", "delete globalThis.console;"],
    ["with a console that throws", "globalThis.console = { log() { throw 1; } };"],
    ["with a performance that has no clock", "globalThis.performance = {};"],
    ["with a bundler's stand-in for process", "globalThis.process = { browser: true };"],
    ["with no weak references", "delete globalThis.WeakRef; delete globalThis.FinalizationRegistry;"],
  ])("runs %s", async (_, setUp) => {
    expect(await new Promise((report) => vm.runInNewContext(setUp + text, { report }))).toEqual(OUTCOME);
  });
});

test("a host that imitates Node and refuses timers and workers, as workerd does, takes configure() in silence", () => {
  const { printed, shown } = run(
    {
      "host.mjs": `import timers from "node:timers"; import threads from "node:worker_threads";
        timers.setInterval = function setInterval() { throw new Error("not in global scope"); };
        threads.setEnvironmentData = timers.setInterval; delete process.versions.uv;`,
      "app.mjs": 'import { configure } from "ts-timed"; configure({ output: "quiet" }); show("configured");',
      "main.mjs": 'import "./host.mjs"; import "./app.mjs";',
    },
    { timed: "" },
  );
  expect({ printed, shown }).toEqual({ printed: [], shown: ["configured"] });
});

const FILES = "log,json:timings.json,ndjson:t.ndjson,trace:trace.json";

/** Runs `before`, then loads the runtime and the timed code, then runs `after`. */
function around(before: string, after: string, timed = FILES) {
  return run(
    {
      "main.mjs": `import fs from "node:fs"; import { mock } from "node:test"; import timers from "node:timers";
        const { writeSync } = fs; const show = (value) => writeSync(1, JSON.stringify(value) + "\\n");
        ${before}; const { main } = await import("./app.mjs"); ${after}`,
      "app.mjs": `${EVERY_KIND} export { main };`,
    },
    { timed },
  );
}

function expectAllWritten({ rows, project, printed }: ReturnType<typeof run>) {
  expect(rows).toHaveLength(5);
  expect(project.read("t.ndjson").match(/\n/g)).toHaveLength(5);
  expect(JSON.parse(project.read("trace.json"))).toHaveLength(5);
  expect(printed.map((line) => line.includes(" took "))).toEqual(Array(5).fill(true));
}

test.each([
  [
    "TextEncoder, Buffer or performance",
    "for (const name of ['TextEncoder', 'Buffer', 'performance']) delete globalThis[name]",
  ],
  ["timers", "for (const name of Object.keys(timers).concat('queueMicrotask')) delete globalThis[name]"],
  ["weak references", "delete globalThis.WeakRef; delete globalThis.FinalizationRegistry"],
  ["shared memory", "delete globalThis.SharedArrayBuffer; delete globalThis.Atomics"],
  ["room on the global object", "Object.freeze(globalThis)"],
])("Node with no %s writes everything", (_, before) => {
  const result = around(before, "show(await main());");
  expect(result.shown).toEqual([OUTCOME]);
  expectAllWritten(result);
});

describe("a stubbed fs", () => {
  const NAMES = `Object.keys(fs).filter((name) => /^(write|open|close|rename|exists|f?stat|mkdir|unlink).*Sync$/.test(name))`;

  test.each([
    ["gives nothing", "() => { calls++; }"],
    ["throws", "() => { calls++; throw new Error('stub'); }"],
  ])("that %s is never called, if it came after the runtime", (_, stub) => {
    const result = around(
      "let calls = 0",
      `for (const name of ${NAMES}) fs[name] = ${stub}; await main(); await (await import("ts-timed")).flush(); show(calls);`,
    );
    expect(result.shown).toEqual([0]);
    expectAllWritten(result);
  });

  test.each([
    ["by hand", "fs.writeSync = () => {}", "fs.writeSync = writeSync"],
    ["by node:test", "mock.method(fs, 'writeSync', () => {})", "mock.restoreAll()"],
  ])("that came first, %s, is no longer used once it is restored", (_, stub, restore) => {
    const { rows, printed } = around(stub, `${restore}; await main();`, "log,json:timings.json");
    expect(rows).toHaveLength(5);
    expect(printed).toHaveLength(5);
  });

  test.each(["() => {}", "() => 0", "() => { throw null; }"])("writeSync = %s, for good, stops no call", (stub) => {
    expect(around(`fs.writeSync = ${stub}`, "show(await main());").shown).toEqual([OUTCOME]);
  });
});

describe("fake timers that were installed before the runtime loaded", () => {
  // As @sinonjs/fake-timers does it, for Jest, Vitest and Sinon.
  const FAKE = `const clock = { timers: 0 };
    globalThis.performance = { now: () => 0, clock };
    globalThis.setInterval = timers.setInterval = Object.assign(() => (clock.timers++, { unref() {} }), { clock })`;

  test("do not stop the clock", () => {
    const { row } = around(
      `${FAKE}; (await import("node:perf_hooks")).performance.now = () => ++clock.timers`,
      "await main();",
    );
    expect(row("plain")?.totalMs).toBeGreaterThan(0);
  });

  test.each(["", `${FILES},interval:1s`])("get no timer of the runtime's, with TIMED=%s", (timed) => {
    expect(around(FAKE, "await main(); show(clock.timers);", timed).shown).toEqual([0]);
  });
});

test.each([
  ["is that of performance.now", ""],
  ["follows a now on the prototype that came first", "Performance.prototype.now = () => 7;"],
])("the clock %s", (_, setUp) => {
  const app = `import { addSink } from "ts-timed"; /** @timed */ function work() {}
    let startMs; addSink({ end: (call) => { startMs = call.startMs; } });
    const before = performance.now(); work(); show(before <= startMs && startMs <= performance.now());`;
  const sources = { "main.mjs": `${setUp} await import("./app.mjs");`, "app.mjs": app };
  expect(run(sources, { env: { REAL_CLOCK: "1" } }).shown).toEqual([true]);
});

test("frozen intrinsics change nothing", () => {
  const { rows } = run(`${EVERY_KIND} await main();`, { env: { NODE_OPTIONS: "--frozen-intrinsics" } });
  expect(callsOf(rows)).toEqual({ plain: 1, hot: 1, waits: 1, "later [1]": 1, steps: 1 });
});

test.each([
  ["removes every global", "for (const name of Object.getOwnPropertyNames(realm)) remove(realm, name)"],
  [
    "replaces the functions of JSON, Math, Object and Reflect",
    "for (const each of [JSON, Math, Reflect, Object]) for (const name of namesOf(each)) if (typeof each[name] === 'function') each[name] = () => { throw 1; }",
  ],
])("a program that %s after the runtime has loaded writes everything", (_, change) => {
  const setUp = "const realm = globalThis, remove = Reflect.deleteProperty, namesOf = Object.getOwnPropertyNames";
  const result = around(setUp, `${change}; writeSync(1, "" + (await main()).sum);`, `${FILES},tree`);
  expect(result.shown).toEqual([OUTCOME.sum]);
  const printed = result.printed.filter((line) => !line.includes("shown with no caller"));
  expectAllWritten({ ...result, printed });
});
