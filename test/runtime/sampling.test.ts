// On the controlled clock a read costs nothing, so estimates of steady work are all but exact.
import { expect, test } from "vitest";
import { sampleCount } from "../../runtime/model/histogram.ts";
import { run } from "../support/programs.ts";
import { namedByPath } from "../support/trees.ts";

const US = 0.001;
const AUTO = { options: { defaults: "every=auto" } };
const WORK = "/** @timed */ function work(ms, fails) { tick(ms); if (fails) throw new Error(); }\n";

function near(expected: number, share = 0.02) {
  return expect.toSatisfy((value) => Math.abs(value - expected) <= expected * share, `near ${expected}`);
}

test.each([
  ["rare", 400, US],
  ["long", 20_000, 10 * US],
])("every=auto times each call of a %s function", (_, calls, ms) => {
  const { row, stderr } = run(`${WORK} for (let i = 0; i < ${calls}; i++) work(${ms});`, {
    ...AUTO,
    timed: "table,json:timings.json",
  });
  expect(sampleCount(row("work")?.histogram ?? [])).toBe(calls);
  expect(stderr).not.toContain("~");
});

test("a hot and short function is sampled, with exact counts and marked estimates", () => {
  const { row, stderr } = run(
    `${WORK} /** @timed */ function loop() { tick(5); for (let i = 0; i < 1e5; i++) attempt(() => work(${US}, i % 1000 === 7)); } loop();`,
    { ...AUTO, timed: "table,json:timings.json" },
  );
  expect(row("work")).toMatchObject({ calls: 1e5, errors: 100, totalMs: near(100), selfMs: near(100) });
  expect(sampleCount(row("work")?.histogram ?? [])).toBeLessThan(5000);
  expect(row("loop")).toMatchObject({ totalMs: near(105), selfMs: near(5, 0.1) });
  expect(stderr).toMatch(/^work .* ~(100|99\.\d) ms/m);
});

test("a cycle in the work does not fool it", () => {
  const { row } = run(`${WORK} for (let i = 0; i < 1e6; i++) work(i % 2 ? ${2 * US} : 0);`, AUTO);
  expect(row("work")?.totalMs).toEqual(near(1000, 0.05));
});

test("one long sample is not multiplied up", () => {
  // A sink sees only timed calls, so the long one is sure to be a sample.
  const { row } = run(
    `import { addSink } from "ts-timed"; let i = 0, isLong = false, wasLong = false;
    addSink({ start() { isLong = i > 50000 && !wasLong; wasLong ||= isLong; } });
    /** @timed */ function work() { tick(isLong ? 50 : ${US}); isLong = false; }
    for (; i < 1e5; i++) work(); tick(1e4);`,
    AUTO,
  );
  expect(row("work")).toMatchObject({ totalMs: near(150), maxMs: near(50) });
});

test("a function that turns slow after a million quick calls is caught", () => {
  const { row } = run(
    `${WORK} for (let i = 0; i < 1e6; i++) work(${US / 10}); for (let i = 0; i < 2000; i++) work(5);`,
    AUTO,
  );
  expect(row("work")).toMatchObject({ totalMs: near(10_100), maxMs: near(5) });
});

test.each(["every=100", "every=auto"])("with %s, a recursion's total is that of its outermost calls", (defaults) => {
  const { row } = run(
    `/** @timed */ function fib(n) { tick(${US}); return n < 2 ? n : fib(n - 1) + fib(n - 2); }
    for (let i = 0; i < 3; i++) fib(20);`,
    { options: { defaults } },
  );
  expect(row("fib")).toMatchObject({ calls: 65_673, totalMs: near(65.673), selfMs: near(65.673) });
});

test("a sampled function never shows more than its only caller", () => {
  // Only its timed calls take any time, as for a function that is shorter than a clock read.
  const { row } = run(`import { addSink } from "ts-timed"; let isTimed = false;
    addSink({ start() { isTimed = true; } }, { match: "tiny" });
    /** @timed every=auto */ function tiny() { if (isTimed) tick(${US}); isTimed = false; }
    /** @timed */ function loop() { for (let i = 0; i < 1e5; i++) tiny(); } loop(); tick(1000);`);
  expect(row("tiny")?.totalMs).toBeLessThanOrEqual(Number(row("loop")?.totalMs) * (1 + 1e-9));
});

test("each by row is sampled by itself", () => {
  const { rows } = run(
    `/** @timed by=ms */ function work(ms) { tick(ms); } for (let i = 0; i < 1e5; i++) work(i % 1000 ? ${US} : 1);`,
    AUTO,
  );
  expect(rows.map((row) => [row.by, row.totalMs, sampleCount(row.histogram) === row.calls])).toEqual([
    [1, near(100), true],
    [US, near(99.9), false],
  ]);
});

test.each(["async function", "function"])(
  "every=N times each call of a waiting %s, and passes one in N on",
  (keyword) => {
    const { row, shown, printed } = run(
      `import { addSink } from "ts-timed"; addSink({ end: ({ index }) => show(index) }, { match: "work" });
    /** @timed every=100 log */ ${keyword} work(fails) {
      tick(${US}); return Promise.resolve().then(() => { tick(${US}); if (fails) throw 1; });
    }
    /** @timed */ async function loop() { for (let i = 0; i < 300; i++) await work(i === 77).catch(() => {}); } await loop();`,
    );
    expect(row("work")).toMatchObject({ calls: 300, errors: 1, totalMs: near(0.6), busyMs: near(0.3), selfMs: null });
    expect(sampleCount(row("work")?.histogram ?? [])).toBe(300);
    expect(row("loop")).toMatchObject({ totalMs: near(0.6), busyMs: near(0.3) });
    expect(shown).toEqual([1, 101, 201]);
    expect(printed).toEqual(Array(3).fill("work took 2.00 us"));
  },
);

test("sinks get one call in N also when calls from new callers are timed out of turn", () => {
  const { row, shown } =
    run(`import { addSink } from "ts-timed"; addSink({ end: ({ index }) => show(index) }, { match: "work" });
    /** @timed every=10 */ function work() { tick(1); }
    /** @timed */ function a() { work(); } /** @timed */ function b() { work(); }
    for (let i = 0; i < 15; i++) { a(); b(); }`);
  expect(shown).toEqual([1, 11, 21]);
  expect(row("work")).toMatchObject({ calls: 30, totalMs: 30 });
});

test("a sample whose sink resets the figures writes to no freed memory", () => {
  const { rows } = run(`import { addSink, reset } from "ts-timed";
    /** @timed */ function other() { tick(1); } /** @timed every=2 */ function work() { tick(2); }
    other(); work(); work();
    const remove = addSink({ end() { remove(); reset(); other(); } }, { match: "work" }); work();`);
  expect(rows).toMatchObject([{ name: "other", calls: 1, histogram: [[expect.any(Number), 1]] }]);
});

test("in the tree, calls stay exact on each path, and estimates are marked", () => {
  const { project } = run(
    `${WORK} /** @timed */ function mid() { work(${US}); }
    /** @timed */ function a() { for (let i = 0; i < 30000; i++) mid(); }
    /** @timed */ function b() { for (let i = 0; i < 70000; i++) work(${US}); } a(); b();`,
    { ...AUTO, timed: "tree,json:timings.json" },
  );
  expect(namedByPath(JSON.parse(project.read("timings.json")).tree)).toMatchObject([
    { name: "a", calls: 1, totalMs: near(30) },
    { name: "a > mid", calls: 30_000, totalMs: near(30), sampled: true },
    { name: "a > mid > work", calls: 30_000, totalMs: near(30), sampled: true },
    { name: "b", calls: 1, totalMs: near(70) },
    { name: "b > work", calls: 70_000, totalMs: near(70), sampled: true },
  ]);
});

const WALK = `/** @timed every=10 */ function walk(depth) { tick(1); if (depth > 1) walk(depth - 1); }\n`;

test("a recursion is seen even if each sample is its outermost call", () => {
  const { row } = run(`${WALK} for (let i = 0; i < 50; i++) walk(10);`);
  expect(row("walk")).toMatchObject({ calls: 500, totalMs: near(500) });
});

test.each(["json:timings.json", "tree,json:timings.json"])(
  "with %s, a recursion may begin in a skipped call",
  (timed) => {
    const { row } = run(
      `${WALK} /** @timed */ function main() { for (let i = 0; i < 95; i++) walk(1); walk(2000); } main();`,
      { timed },
    );
    expect(row("walk")).toMatchObject({ calls: 2095, totalMs: near(2095) });
  },
);

test("a sampled recursion is right again after a stack overflow", () => {
  const { shown } = run(`import { reset, snapshot } from "ts-timed"; ${WALK}
    attempt(() => walk(Infinity)); const [{ calls, errors }] = snapshot().functions; show([calls - errors, snapshot().unfinished]);
    reset(); walk(100); walk(100); show(snapshot().functions[0].totalMs);`);
  expect(shown).toEqual([[0, []], 200]);
});

test("sampled callees together never show more than their sampled caller", () => {
  const { row } = run(
    `import { addSink } from "ts-timed"; let isTimed = false;
    addSink({ start() { isTimed = true; } }, { match: "{a,b}" }); const cost = () => { if (isTimed) tick(${US}); isTimed = false; };
    /** @timed */ function a() { cost(); } /** @timed */ function b() { cost(); }
    /** @timed */ function both() { tick(${US / 2}); a(); b(); } for (let i = 0; i < 1e6; i++) both(); tick(1e4);`,
    AUTO,
  );
  expect(row("a")?.totalMs).toBeGreaterThan(100);
  expect(Number(row("a")?.totalMs) + Number(row("b")?.totalMs)).toBeLessThanOrEqual(
    Number(row("both")?.totalMs) * (1 + 1e-9),
  );
});

test("a skipped call that is in progress is listed as unfinished", () => {
  const { project } = run(`/** @timed every=10 */ function f(ends) { if (ends) process.exit(); } f(); f(); f(true);`);
  expect(JSON.parse(project.read("timings.json"))).toMatchObject({
    functions: [{ calls: 2 }],
    unfinished: [{ calls: 1 }],
  });
});

const TREE = { ...AUTO, timed: "tree,json:timings.json" };

test("every=auto times each call of a function that pauses", () => {
  const { rows } = run(
    `/** @timed */ async function quick() {} /** @timed */ async function waits() { await 0; }
    /** @timed */ function* steps() {} /** @timed */ function promised() { return Promise.resolve(); }
    for (let i = 0; i < 5000; i++) await Promise.all([quick(), waits(), ...steps(), promised()]);`,
    AUTO,
  );
  expect(rows.map((row) => sampleCount(row.histogram))).toEqual(Array(4).fill(5000));
});

test("a function whose every hundredth call is slow keeps that time", () => {
  const { row } = run(
    `${WORK} /** @timed */ function main() { for (let i = 0; i < 1e7; i++) work(i % 100 ? ${US / 10} : 0.1); tick(1e4); } main();`,
    AUTO,
  );
  expect(row("work")?.selfMs).toEqual(near(10_990, 0.1));
  expect(Number(row("work")?.selfMs) + Number(row("main")?.selfMs)).toEqual(near(20_990, 1e-6));
});

test.each([
  ["function", "every=auto"],
  ["function", "every=97"],
  ["async function", "every=97"],
])("a sampled %s holds the time of a callee that its samples miss: %s", (keyword, every) => {
  const { row } = run(`/** @timed */ function flush() { tick(10); }
    /** @timed ${every} */ ${keyword} write(i) { ${keyword === "function" ? "" : "await 0;"} if (i % 970 === 5) flush(); }
    for (let i = 0; i < 97000; i++) await write(i);`);
  expect(row("write")).toMatchObject({ totalMs: 1000, selfBusyMs: 0 });
});

test("a function's time is estimated for each caller by itself", () => {
  const { row, project } = run(
    `${WORK} /** @timed */ function cheap() { for (let i = 0; i < 1e5; i++) work(${US / 10}); tick(100); }
    /** @timed */ function dear() { for (let i = 0; i < 1e5; i++) work(${2 * US}); }
    /** @timed */ function rare() { for (let i = 0; i < 10; i++) work(10); } cheap(); dear(); rare();`,
    TREE,
  );
  expect(["cheap", "dear", "rare"].map((name) => Math.round(Number(row(name)?.selfMs)))).toEqual([100, 0, 0]);
  const tree = namedByPath(JSON.parse(project.read("timings.json")).tree);
  expect(tree.map(({ totalMs }) => Math.round(totalMs))).toEqual([110, 10, 200, 200, 100, 100]);
  expect(tree.map(({ sampledCallee }) => Boolean(sampledCallee))).toEqual([true, false, true, false, false, false]);
});

test.each(["every=7", "every=auto"])("with %s, a mutual recursion's self times keep apart", (defaults) => {
  const { row } = run(
    `/** @timed */ function even(n) { tick(${US / 4}); if (n) odd(n - 1); }
    /** @timed */ function odd(n) { tick(${2 * US}); even(n - 1); } for (let i = 0; i < 200; i++) even(1000);`,
    { options: { defaults } },
  );
  expect(row("even")).toMatchObject({ totalMs: near(225), selfMs: near(25) });
  expect(row("odd")).toMatchObject({ totalMs: near(225), selfMs: near(200) });
});

test("estimates leave out the clock's own cost", () => {
  const { row } = run(
    {
      "main.mjs": `const { now } = performance; performance.now = () => (tick(${US}), now()); await import("./app.mjs");`,
      "app.mjs": `/** @timed every=100 */ function work() { tick(${US}); } for (let i = 0; i < 1e5; i++) work(); tick(1000);`,
    },
    {},
  );
  expect(row("work")?.totalMs).toEqual(near(101, 0.001));
});

test("under every=N, an async call's later work counts in the busy time of each paused caller", () => {
  const { row } = run(`/** @timed every=10 */ async function query() { await turn(); tick(1); await turn(); tick(1); }
    /** @timed */ async function list() { await query(); await turn().then(() => tick(5)); }
    /** @timed */ async function page() { for (let i = 0; i < 1000; i++) await list(); } await page();`);
  for (const name of ["list", "page"]) {
    expect(row(name)).toMatchObject({ totalMs: 7000, busyMs: 2000 });
  }
});

test("what is written for a stopped worker is what the worker itself saw", () => {
  const { project, shown } = run(
    `import { Worker, isMainThread, parentPort } from "node:worker_threads"; import { snapshot } from "ts-timed"; ${WORK}
    /** @timed by=n */ async function loop(n) { for (let i = 0; i < 1e4; i++) work(i % 7 ? 0 : ${US}); if (n) await new Promise(() => {}); }
    if (isMainThread) new Worker(new URL(import.meta.url)).on("message", function (own) { show(own); this.terminate(); });
    else { [0, 1, 2].forEach((n) => loop(n)); work(1); parentPort.on("message", () => {}).postMessage(snapshot()); }`,
    { ...AUTO, timed: "tree,json:out/t.json" },
  );
  const file = project.list("out").find((name) => name !== "t.json");
  expect(shown[0].functions[1].sampling).toBeDefined();
  expect(JSON.parse(project.read(`out/${file}`))).toEqual({
    ...shown[0],
    run: expect.objectContaining({ wallMs: shown[0].run.wallMs }),
  });
});

test("a sample that is open across a reset spoils no figure that is recorded after it", () => {
  const { rows } = run(`import { reset } from "ts-timed"; /** @timed */ function other() { tick(1); }
    /** @timed every=2 */ function work(resets) { tick(2); if (resets) { reset(); other(); } }
    other(); work(); work(); work(true);`);
  const exact = (ms: number) => ({ calls: 1, errors: 0, totalMs: ms, histogram: [[expect.any(Number), 1]] });
  expect(rows).toMatchObject([exact(1), exact(3)]);
});
