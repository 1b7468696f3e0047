// A row's lines under recursion, sampling, resets and merges, and what is printed of them at exit.
import { describe, expect, test } from "vitest";
import { merge } from "../../runtime/api/merge.ts";
import { waitNotes } from "../../runtime/text/wait-notes.ts";
import { rowOf } from "../cli/programs.ts";
import { run } from "../support/programs.ts";

const HEAD = `import { addSink, configure, report, reset, snapshot } from "ts-timed"; const wait = (ms) => new Promise((resolve) => setImmediate(() => resolve(tick(ms))));`;
const LIST = `${HEAD}
/** @timed */ async function list() {
  await wait(40);
  for (let i = 0; i < 12; i++) await wait(5);
}
/** @timed lines */ function sum() {
  tick(1);
  return tick(3);
}
await list(); sum(); sum();`;

const figures = ({ lines = [] }) => lines.map(({ hits, runMs, pauses, pausedMs }) => [hits, runMs, pauses, pausedMs]);

describe.each(["json:timings.json", "json:timings.json,tree"])("TIMED=%s", (timed) => {
  test("each level of a recursion counts in full, and the listing says so", () => {
    const { row, shown } = run(
      `${HEAD} /** @timed lines */ function down(n) {
        tick(1);
        if (n > 0) down(n - 1);
      }
      down(2); show(report());`,
      { timed },
    );
    expect(figures(row("down"))).toEqual([
      [3, 3, 0, 0],
      [3, 3, 0, 0],
    ]);
    expect(row("down")).toMatchObject({ totalMs: 3, meanMs: 2, linesOf: { calls: 3, ms: 6 } });
    expect(shown[0]).toContain("Each level of the recursion counts in full");
  });

  test("a call in progress is in no line, and after a reset it counts whole", () => {
    const { row, shown } = run(
      `${HEAD} /** @timed lines */ async function job(midway) {
        await wait(10);
        midway?.(); tick(1);
      }
      await job();
      await job(() => show(snapshot().functions[0]));
      await job(reset);`,
      { timed },
    );
    for (const each of [shown[0], row("job")])
      expect(figures(each)).toEqual([
        [1, 0, 1, 10],
        [1, 1, 0, 0],
      ]);
  });

  test("a sampled row has the lines of its timed calls, and each value of `by` its own", () => {
    const { rows } = run(
      `${HEAD} /** @timed lines every=3 */ function some() { tick(1); }
      /** @timed every=3 */ async function later() { await wait(2); }
      /** @timed by=ms */ async function each(ms) { await wait(ms); }
      await each(9); reset();
      for (let i = 0; i < 6; i++) { some(); await later(); await each(i % 2); }`,
      { timed },
    );
    expect(Object.fromEntries(rows.map((row) => [row.name + (row.by ?? ""), figures(row)]))).toEqual({
      some: [[2, 2, 0, 0]],
      later: [[undefined, undefined, 6, 12]],
      each0: [[undefined, undefined, 3, 0]],
      each1: [[undefined, undefined, 3, 3]],
    });
  });
});

test("a sink's time is in no statement", () => {
  const { row } = run(`${HEAD} addSink({ start: () => tick(100), end: () => tick(100) });
    /** @timed */ function inner() { tick(1); }
    /** @timed lines */ function outer() {
      inner();
      tick(2);
    }
    outer();`);
  expect(figures(row("outer"))).toEqual([
    [1, 1, 0, 0],
    [1, 2, 0, 0],
  ]);
});

test("an async function's listing says that sinks have the rest of its total", () => {
  const { stderr } = run(
    `${HEAD} addSink({ end: () => tick(100) }, { match: "inner" });
    /** @timed */ function inner() { tick(1); }
    /** @timed lines */ async function outer() { inner(); await wait(9); }
    await outer();`,
    { timed: "table" },
  );
  expect(stderr).toMatch(/^outer +1 +0 +110 ms.*1 call, 10.0 ms.*The rest of its total went to sinks/ms);
});

test("a pause adds no clock read, and a statement one", () => {
  const { shown } = run({
    "main.mjs": `const read = performance.now; performance.now = () => (globalThis.reads++, read()); await import("./app.mjs");`,
    "app.mjs": `/** @timed */ async function pauses() { await 0;\nawait 0;\nawait 0; }
      /** @timed lines */ function steps() { tick(1);\ntick(1); tick(1);\ntick(1); }
      for (const fn of [pauses, steps]) { await fn(); globalThis.reads = 0; await fn(); show(reads); }`,
  });
  expect(shown).toEqual([8, 4]);
});

test("memory is bounded by the source, however many lines, calls and resets there are", () => {
  const { shown } = run(`${HEAD} /** @timed lines by=n */ function long(n) {\n${"tick(1);\n".repeat(50)}}
    const { memory } = globalThis[Object.getOwnPropertySymbols(globalThis).find((key) => /^ts-timed@/.test(key.description))];
    const round = (n) => { reset(); for (let i = 0; i < 10; i++) long(n); return memory.blocks; };
    show(round(0) - [1, 2, 3].map(round).at(-1)); show(snapshot().functions);`);
  expect(shown[0]).toBe(0);
  expect(shown[1].map(figures)).toEqual([Array(50).fill([10, 10, 0, 0])]);
});

test("a stopped worker keeps its lines", () => {
  const { project, stderr } = run(
    `import { Worker, isMainThread, parentPort } from "node:worker_threads"; ${HEAD}
    /** @timed */ async function job() { await wait(5); }
    if (isMainThread) new Worker(new URL(import.meta.url)).on("message", function () { this.terminate(); });
    else { await job(); reset(); await job(); await job(); parentPort.postMessage(0); setInterval(() => {}, 1000); }`,
    { timed: "lines,json:out/%p.json" },
  );
  const rows = project.list("out").flatMap((file) => project.rows(`out/${file}`));
  expect(rows.map(({ lines }) => lines)).toEqual([[{ line: 2, text: "wait", pauses: 2, pausedMs: 10 }]]);
  expect(stderr).toMatch(/worker thread 1:\njob \(main.mjs:2\): 2 calls, 10.0 ms\n.*\n +2 +1 +10.0 ms +100% +wait\n/);
});

describe("at exit", () => {
  const NOTE = "Each call of list waits 12 times at main.mjs:4, for wait (60% of its time)";
  const counts = (text: string) =>
    ["list (main.mjs:2)", "sum (main.mjs:6)", NOTE].map((each) => text.split(each).length - 1);

  test("the word `lines` lists every function that has any", () => {
    expect(run(LIST, { timed: "lines" }).stderr).toMatchInlineSnapshot(`
      "
      list (main.mjs:2): 1 call, 100 ms
      line  pauses/call   paused  share  what
         3            1  40.0 ms    40%  wait
         4           12  60.0 ms    60%  wait

      sum (main.mjs:6): 2 calls, 8.00 ms
      line  hits/call      run  share  what
         7          1  2.00 ms    25%  tick
         8          1  6.00 ms    75%  tick

      \`timed report --format lines\` shows the source beside these, from a snapshot.
      Each call of list waits 12 times at main.mjs:4, for wait (60% of its time)
      "
    `);
  });

  test.each([
    ["", [0, 1, 1]],
    ["table", [0, 1, 1]],
    ["table,lines", [1, 1, 1]],
    ["tree", [0, 0, 1]],
    ["tree,lines", [1, 1, 1]],
    ["table,tree", [0, 1, 1]],
  ])("TIMED=%s prints each listing and the note once at most", (timed, expected) => {
    expect(counts(run(LIST, { timed }).stderr)).toEqual(expected);
  });

  test("the word says so if there are none", () => {
    expect(run("/** @timed */ function f() {} f();", { timed: "lines" }).stderr).toContain("no timed call has paused");
  });

  test("a line is marked where timing is much of its time, in a loop's head too", () => {
    const { stderr } = run(
      {
        "main.mjs":
          'const read = performance.now; performance.now = () => (tick(0.001), read()); await import("./app.mjs");',
        "app.mjs": `/** @timed lines */ function f() {
          tick(1);
          for (const each of Array(1000))
            tick(0.0005);
        } f();`,
      },
      { timed: "table" },
    );
    expect(stderr.match(/%\*?/g)).toEqual(["%", "%*", "%*"]);
    expect(stderr).toContain("* Timing takes up to 1.00 us a hit");
    expect(stderr).toContain("f: timing its lines is over a tenth of its time");
  });
});

const wait = (text: string, pauses: number, pausedMs: number) => ({ text, pauses, pausedMs });

/** Two calls of 50 ms. */
function waiting(lines, fields = {}) {
  const linesOf = { calls: 2, ms: 100, fingerprint: "1-9:0000000a" };
  return rowOf({ calls: 2, totalMs: 100, selfMs: null, busyMs: 10, ...(lines && { lines, linesOf }), ...fields });
}

describe("merge", () => {
  const merged = (...rows) => merge(...rows.map((row) => ({ format: 1, functions: [row] }))).functions[0];
  const first = waiting([{ line: 5, ...wait("a", 2, 10) }]);

  test("adds up by line and by what was waited for, and leaves its input alone", () => {
    const second = waiting([
      { line: 3, ...wait("c", 1, 1) },
      { line: 5, ...wait("b, a", 3, 35), waits: [wait("b", 1, 30), wait("a", 2, 5)] },
    ]);
    const before = structuredClone([first, second]);
    expect(merged(first, second)).toMatchObject({
      lines: [
        { line: 3, ...wait("c", 1, 1) },
        { line: 5, ...wait("b, a", 5, 45), waits: [wait("b", 1, 30), wait("a", 4, 15)] },
      ],
      linesOf: { calls: 4, ms: 200, fingerprint: "1-9:0000000a" },
    });
    expect([first, second]).toEqual(before);
  });

  test("counts a row that never paused among the lines' calls, and not one of an earlier release", () => {
    expect(merged(waiting(undefined, { busyMs: 100 }), first).linesOf).toEqual({ ...first.linesOf, calls: 4, ms: 200 });
    expect(merged(waiting(undefined), first)).toMatchObject({ calls: 4, lines: first.lines, linesOf: first.linesOf });
    expect(merged(waiting(undefined), waiting(undefined))).not.toHaveProperty("lines");
  });

  test("keeps to the rows with statements, if some have them", () => {
    const whole = waiting([{ line: 5, ...wait("a", 2, 90), hits: 2, runMs: 10 }]);
    expect(merged(first, whole)).toMatchObject({ lines: whole.lines, linesOf: whole.linesOf });
  });

  test("drops the fingerprint if the source differed", () => {
    const edited = { ...first, linesOf: { ...first.linesOf, fingerprint: "1-9:0000000b" } };
    expect(merged(merged(first, edited), first).linesOf).toEqual({ calls: 6, ms: 300 });
  });
});

test.each([
  [
    "several lines",
    [
      [2, "a", 6, 20],
      [3, "b", 6, 25],
      [4, "c", 2, 40],
    ],
    "6 times at src/app.ts:2, 3, for b, a (45% of its time)",
  ],
  [
    "a quick pause beside the slow one",
    [
      [2, "rows", 80, 9],
      [3, "save", 60, 90],
    ],
    "30 times at src/app.ts:3, for save (90% of its time)",
  ],
  ["too few repeats", [[2, "a", 8, 90]], undefined],
  ["many lines that each wait once", [2, 3, 4, 5, 6, 7].map((line) => [line, "a", 2, 15]), undefined],
  ["too small a share", [[2, "a", 100, 25]], undefined],
  [
    "a generator's waits for its reader",
    [
      [2, "yield row", 100, 45],
      [3, "yield* rows", 100, 45],
    ],
    undefined,
  ],
  [
    "a name that only begins with yield",
    [[2, "yieldOf", 10, 45]],
    "5 times at src/app.ts:2, for yieldOf (45% of its time)",
  ],
])("the note on one query a row, with %s", (_, lines, expected) => {
  const row = waiting(lines.map(([line, ...rest]) => ({ line, ...wait(...rest) })));
  expect(waitNotes({ format: 1, functions: [row] }, String)).toEqual(
    expected ? [`Each call of f waits ${expected}`] : [],
  );
});

test("the note says so if a few long calls hold the repeats", () => {
  const row = waiting([{ line: 2, ...wait("a", 10, 90) }], { p50Ms: 1 });
  expect(waitNotes({ format: 1, functions: [row] }, String)[0]).toMatch(
    /5 times .*; that is a mean, and most calls are far quicker\)$/,
  );
});
