// Busy and waiting, on a clock that only the program moves. Generated functions are in test/properties.
import { describe, expect, test } from "vitest";
import { compileLater } from "../support/compilers.ts";
import { FRONT_ENDS, type FrontEnd, frontEnds } from "../support/front-ends.ts";
import { Project } from "../support/project.ts";

const SETUP = `let clock = 1;
  performance.now = () => clock;
  globalThis.work = (ms) => { clock += ms; };
  globalThis.wait = (ms, value) => new Promise((resolve) => setImmediate(() => { clock += ms; resolve(value); }));
  Symbol.dispose ??= Symbol.for("Symbol.dispose");
  Symbol.asyncDispose ??= Symbol.for("Symbol.asyncDispose");
  globalThis.open = () => ({ [Symbol.asyncDispose]: () => wait(100), [Symbol.dispose]: () => work(8) });`;

/** Each body is that of an async function, with its busy time, or `null` where a pause cannot be followed. */
const BODIES: [body: string, busyMs: number | null, totalMs: number][] = [
  ["work(1); return wait(100);", 1, 101],
  ["work(1); return { then: (resolve) => wait(100).then(resolve) };", 1, 101],
  ["work(1); await using a = open(); const ms = 2; work(ms);", 3, 103],
  ["{ await using a = open(); work(1); } work(2);", 3, 103],
  ["try { await using a = open(); throw 1; } catch { work(1); }", 1, 101],
  ["for (await using a of [open(), open()]) work(1); work(2);", 4, 204],
  ["for await (await using a of [open(), open()]) { work(1); continue; } work(2);", 4, 204],
  ["try { using a = open(); await wait(100).then(() => { throw 1; }); } catch { work(1); }", 9, 109],
  ["for await (const { ms = 1 } of [wait(100, {})]) work(ms);", 1, 101],
  ["work(1); await using a = open(); await using b = open();", null, 201],
  ["work(1); await using a = open(), b = open();", null, 201],
  ["const read = () => ms; await using a = open(); const ms = 1; work(read());", null, 101],
  ["function k() { work(1); } var k; await using a = open(); k();", 1, 101],
  ["using a = open(); await wait(100); function k() {} function k() { work(1); } k();", null, 109],
  ["await using a = open(); var k; function k() { work(1); } k();", null, 101],
  ["await using a = open(); function k() { work(1); } eval('k()');", null, 101],
  ["work(\\u006b()); await using a = open(); function k() { return 1; }", null, 101],
  ["for await (const { ms = await wait(100, 1) } of [{}]) work(ms);", null, 101],
  ["for await (const { ms = work(1) } of [wait(100, {})]);", null, 101],
  ["try { await wait(100).then(() => { throw {}; }); } catch ({ ms = work(1) }) {}", null, 101],
];

function rowsOf(frontEnd: FrontEnd, code: string, file: string) {
  const built = frontEnds[frontEnd](code, file, {});
  const project = new Project({ "setup.cjs": SETUP, [file]: compileLater("esbuild-es2022", built, file) });
  const run = project.node(["--require", "./setup.cjs", file], { env: { TIMED: "json:t.json" } });
  expect(run).toMatchObject({ status: 0, stderr: "" });
  return Object.fromEntries(project.rows("t.json").map((row) => [row.name, row]));
}

describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  test("a pause is followed exactly, or the busy figures are null", () => {
    const code = BODIES.map(([body], n) => `/** @timed */ async function f${n}() { ${body} }\nawait f${n}();`);
    const rows = rowsOf(frontEnd, code.join("\n"), "main.mjs");
    for (const [n, [body, busyMs, totalMs]] of BODIES.entries()) {
      expect(rows[`f${n}`], body).toMatchObject({ busyMs, selfBusyMs: busyMs, totalMs, errors: 0 });
    }
  });

  test("a reader is busy for the generators that it reads, and an abandoned one harms no row", () => {
    const rows = rowsOf(
      frontEnd,
      `/** @timed */ async function* source() { work(1); yield 1; await wait(100); work(2); return wait(100); }
      /** @timed */ async function* relay(steps) { work(4); yield* steps; }
      /** @timed */ function* abandoned() { work(8); yield; }
      /** @timed */ async function read() { const steps = relay(source()); for await (const _ of steps) work(16); }
      /** @timed */ function peek() { abandoned().next(); work(32); }
      await read(); peek();`,
      "main.mjs",
    );
    expect(rows).toMatchObject({
      source: { selfBusyMs: 3, maxBlockMs: 2 },
      relay: { selfBusyMs: 4, busyMs: 7 },
      read: { selfBusyMs: 16, busyMs: 23, totalMs: 223 },
      peek: { selfMs: 32, totalMs: 40 },
    });
  });
});

test.each(["babel", "text"] as const)("%s: a pause inside `with` is not followed", (frontEnd) => {
  const code =
    "/** @timed */ async function f() { with (new Proxy({}, { has: (_, key) => key !== 'wait' })) await wait(100); } f();";
  expect(rowsOf(frontEnd, code, "main.cjs").f).toMatchObject({ totalMs: 100, busyMs: null, errors: 0 });
});

test("`using` in the head of a `for (;;)`, which only TypeScript compiles, is not followed and can call off a return", () => {
  const code = `/** @timed */ async function f() { for (using a = open(); ; ) { await wait(100); break; } }
    /** @timed */ function g() { try { for (using a = { [Symbol.dispose]() { throw 1; } }; ; ) return 1; } catch {} }
    await f(); if (g() !== undefined) throw new Error("returned a value");`;
  expect(rowsOf("typescript", code, "main.mjs").f).toMatchObject({ totalMs: 108, busyMs: null });
});
