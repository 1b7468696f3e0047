import { expect, test } from "vitest";
import { RELEASE } from "../../runtime/model/release.ts";
import { run } from "../support/programs.ts";
import { callsOf } from "../support/project.ts";

test("a row holds exact counts and times, failures included", () => {
  const { rows } = run(`/** @timed */
    function work(ms) { tick(ms); if (ms === 30) throw new Error(); }
    for (const ms of [10, 20, 30, 40]) attempt(() => work(ms));`);
  expect(rows).toEqual([
    {
      ...{ name: "work", file: "main.mjs", line: 2, labels: {}, by: null, calls: 4, errors: 1, slow: 0 },
      ...{ totalMs: 100, selfMs: 100, meanMs: 25, minMs: 10, maxMs: 40, p50Ms: 20.125, p90Ms: 40, p99Ms: 40 },
      ...{ busyMs: 100, selfBusyMs: 100, maxBlockMs: 40 },
      histogram: [1296, 1360, 1400, 1424].map((bucket) => [bucket, 1]),
    },
  ]);
});

test("self time leaves out timed callees, also through untimed ones and throws", () => {
  const { row } = run(`
    /** @timed */ function outer() { tick(1); untimed(); attempt(failing); }
    function untimed() { tick(2); inner(); }
    /** @timed */ function inner() { tick(4); }
    /** @timed */ function failing() { tick(8); inner(); throw 1; }
    outer();`);
  expect(row("outer")).toMatchObject({ totalMs: 19, selfMs: 3 });
  expect(row("failing")).toMatchObject({ totalMs: 12, selfMs: 8 });
  expect(row("inner")).toMatchObject({ totalMs: 8, selfMs: 8 });
});

test("a recursion counts once, direct or mutual", () => {
  const { row } = run(`
    /** @timed */ function down(n) { tick(1); if (n) down(n - 1); }
    /** @timed */ function even(n) { tick(1); if (n) odd(n - 1); }
    /** @timed */ function odd(n) { tick(1); if (n) even(n - 1); }
    down(499); even(5);`);
  expect(row("down")).toMatchObject({ calls: 500, totalMs: 500, selfMs: 500, maxMs: 500 });
  expect(row("even")).toMatchObject({ totalMs: 6, selfMs: 3 });
  expect(row("odd")).toMatchObject({ totalMs: 5, selfMs: 3 });
});

test("figures are right after a stack overflow", () => {
  const { row, shown } = run(`
    let depth = 0;
    /** @timed */ function endless() { depth++; endless(); }
    /** @timed */ function outer() { tick(1); attempt(endless); inner(); }
    /** @timed */ function inner() { tick(2); }
    inner(); outer(); outer(); show(depth);`);
  expect(row("endless")).toMatchObject({ calls: shown[0], errors: shown[0] });
  expect(row("outer")).toMatchObject({ calls: 2, errors: 0, totalMs: 6, selfMs: 2 });
});

test("async functions and generators run to their ends, and have no self time", () => {
  const { row } = run(`
    const later = async (ms) => { await turn(); tick(ms); };
    /** @timed */ async function returnsPromise() { tick(1); return later(10); }
    /** @timed */ async function rejects() { await later(5); throw 1; }
    /** @timed */ function* numbers() { yield 1; yield 2; }
    await returnsPromise(); await rejects().catch(() => {});
    const unstarted = numbers(); tick(100);
    for (const _ of unstarted) { tick(7); break; }`);
  expect(row("returnsPromise")).toMatchObject({ totalMs: 11, selfMs: null });
  expect(row("rejects")).toMatchObject({ totalMs: 5, errors: 1 });
  expect(row("numbers")).toMatchObject({ totalMs: 7, errors: 0, selfMs: null });
});

test("functions that share a name keep separate rows, even on one line", () => {
  const { rows } = run({
    "main.mjs": `import "./other.mjs"; { /** @timed */ function f() {} f(); } { /** @timed */ function f() {} f(); }`,
    "other.mjs": "/** @timed */ function f() {} f();",
  });
  expect(rows.map(({ file, ordinal, calls }) => [file, ordinal, calls])).toEqual([
    ["other.mjs", undefined, 1],
    ["main.mjs", undefined, 1],
    ["main.mjs", 2, 1],
  ]);
});

test("a bucket counts past 2^32", () => {
  const { row } = run(`/** @timed */ function f() { tick(1); } f();
    const buckets = globalThis[Symbol.for("ts-timed@${RELEASE}")].memory.ints;
    buckets[buckets.indexOf(1)] = 2 ** 32 - 1;
    f(); f();`);
  expect(row("f")?.histogram[0][1]).toBe(2 ** 32 + 1);
});

test("every copy of the runtime shares its figures and prints one table", () => {
  const { shown, stderr } = run(
    {
      "main.mjs": `import { snapshot } from "ts-timed"; import other from "./other.cjs";
        /** @timed */ function outer() { tick(1); other(); } outer(); show(snapshot().functions);`,
      "other.cjs": "/** @timed */ function inner() { tick(2); } module.exports = inner;",
    },
    { timed: "table" },
  );
  expect(callsOf(shown[0])).toEqual({ outer: 1, inner: 1 });
  expect(shown[0][0].selfMs).toBe(1);
  expect(stderr.match(/calls/g)).toHaveLength(1);
});

test.each(["json:timings.json", "json:timings.json,tree"])(
  "a function that only returns a promise gets its callees' work: %s",
  (timed) => {
    const { row } = run(
      `/** @timed */ async function load() { tick(1); await turn().then(() => tick(100)); tick(2); }
    /** @timed */ async function inner(isCached) { tick(4); return isCached ? 0 : load(); }
    /** @timed await */ function outer(isCached) { tick(8); return inner(isCached); }
    await outer(true); await outer(false);`,
      { timed },
    );
    expect(row("inner")).toMatchObject({
      calls: 2,
      totalMs: 111,
      busyMs: 11,
      selfBusyMs: 8,
      maxBlockMs: 5,
      selfMs: null,
    });
    expect(row("outer")).toMatchObject({ calls: 2, totalMs: 127, busyMs: 27, selfBusyMs: 16, maxBlockMs: 13 });
  },
);

test("an async function that never pauses has no selfMs, also after a reset", () => {
  const { row } = run(
    `import { reset } from "ts-timed"; /** @timed */ async function f() { tick(1); } f(); reset(); f();`,
  );
  expect(row("f")).toMatchObject({ calls: 1, selfMs: null, selfBusyMs: 1, busyMs: 1, maxBlockMs: 1 });
});

test("a generator that a callee reads on counts once in their caller's busy time", () => {
  const { row } = run(`/** @timed */ function* steps() { yield; tick(8); }
    /** @timed */ async function reads(made) { await turn(); made.next(); }
    /** @timed */ async function main() { const made = steps(); made.next(); await reads(made); await turn().then(() => tick(99)); }
    await main();`);
  expect(row("main")?.busyMs).toBe(8);
});

test("a generator under yield* counts once in the busy time of each reader above it", () => {
  const { rows } = run(`/** @timed */ function* inner() { yield; tick(8); yield; }
    /** @timed */ function* outer() { yield* inner(); }
    /** @timed */ async function main() { [...outer()]; await turn().then(() => tick(99)); } await main();`);
  expect(rows.map((row) => row.busyMs)).toEqual([8, 8, 8]);
});
