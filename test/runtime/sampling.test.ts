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

test("every=N samples an async function, with its work and its waiting", () => {
  const { row } = run(
    `/** @timed every=100 */ async function work(fails) { tick(${US}); await Promise.resolve().then(() => tick(${US})); if (fails) throw 1; }
    /** @timed */ async function loop() { for (let i = 0; i < 1e5; i++) await work(i === 77777).catch(() => {}); } await loop();`,
  );
  expect(row("work")).toMatchObject({ calls: 1e5, errors: 1, totalMs: near(200), busyMs: near(100), selfMs: null });
  expect(sampleCount(row("work")?.histogram ?? [])).toBeLessThan(5000);
  expect(row("loop")).toMatchObject({ totalMs: near(200), busyMs: near(100) });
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
