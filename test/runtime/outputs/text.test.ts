import { describe, expect, test } from "vitest";
import { run } from "../../support/programs.ts";

const WORK = "/** @timed */ function work(ms) { tick(ms); }\n";

describe("the default output", () => {
  test("is three calls of each function, and the table", () => {
    const { printed, shown } = run(`${WORK} for (const ms of [1, 2, 3, 4]) work(ms);`, { timed: "" });
    expect(shown).toEqual([]);
    expect(printed).toEqual([
      "work took 1.00 ms",
      "work took 2.00 ms",
      "work took 3.00 ms",
      "function  calls  errors    total     self     mean      p50      p99      max  where",
      "work          4       0  10.0 ms  10.0 ms  2.50 ms  2.02 ms  4.00 ms  4.00 ms  main.mjs:1",
    ]);
  });

  test("stops at 100 lines, and says how to see more", () => {
    const program = Array.from({ length: 60 }, (_, n) => `/** @timed */ function f${n}() {} f${n}(); f${n}();`);
    const { printed } = run(program.join("\n"), { timed: "" });
    expect(printed.filter((line) => line.includes(" took "))).toHaveLength(100);
    expect(printed.filter((line) => line.includes("TIMED=log"))).toEqual([printed[100]]);
  });

  test("is nothing when no timed function ran", () => {
    expect(run(WORK, { timed: "" }).printed).toEqual([]);
  });
});

test.each([
  ["off", 0, []],
  ["quiet", 4, []],
  ["log", 4, Array(4).fill("work took 1.00 ms")],
  [" Table ,", 4, [expect.stringMatching(/^function/), expect.stringMatching(/^work +4/)]],
  ["quiet,tabel", 4, [expect.stringContaining('ignoring the output word "tabel"')]],
  ["quiet,json", 4, [expect.stringContaining("it needs a path")]],
  ["quiet,interval:10", 4, [expect.stringContaining("as in interval:10s")]],
])("TIMED=%s", (timed, calls, printed) => {
  const program = `import { snapshot } from "ts-timed"; ${WORK}
    for (let i = 0; i < 4; i++) work(1); show(snapshot().functions[0]?.calls ?? 0);`;
  expect(run(program, { timed })).toMatchObject({ shown: [calls], printed });
});

describe("the table", () => {
  const MIXED = `/** @timed */ function quick() { tick(0.00025); }
    /** @timed name=计时 */ function wide() { tick(0.5); }
    /** @timed */ function aFunctionWithAVeryLongNameIndeedThatGoesOnAndOnAndOn() { tick(2500); }
    quick(); wide(); aFunctionWithAVeryLongNameIndeedThatGoesOnAndOnAndOn();`;

  test("is sorted by cost, scales its units, and fits the terminal", () => {
    expect(run(MIXED, { timed: "table", env: { COLUMNS: "72" } }).printed).toEqual([
      "function                       calls   total    self     p50  where",
      "aFunctionWithAVeryLongName...      1  2.50 s  2.50 s  2.50 s  main.mjs:3",
      "计时                               1  500 us  500 us  500 us  main.mjs:2",
      "quick                              1  250 ns  250 ns  250 ns  main.mjs:1",
    ]);
  });

  test("keeps a by value from steering the terminal", () => {
    const { stderr } = run(String.raw`/** @timed by=x */ function f(x) {} f("\x1b[2J\n\u202e\x9b😀");`, { timed: "" });
    expect(stderr.split(String.raw`f [\u001b[2J\u000a\u202e\u009b😀]`)).toHaveLength(3);
  });

  test("says when the clock is too coarse for a call", () => {
    expect(run(`${WORK} work(0); work(0.1);`, { timed: "table" }).stderr).toContain("shorter than the clock's step");
  });

  test("names the calls that never ended", () => {
    const program = "/** @timed */ async function stuck() { await new Promise(() => {}); } stuck(); stuck();";
    expect(run(program, { timed: "table" }).stderr).toContain("Not finished, so not counted: stuck (2)");
  });

  test.runIf(process.platform === "linux")("has colour only on a terminal, and not under NO_COLOR", () => {
    const { project, stderr } = run("/** @timed */ function f() {} f();", { timed: "table" });
    const onTerminal = (env: object) =>
      project.exec("script", ["-qec", "node main.mjs", "/dev/null"], { env: { TERM: "xterm", ...env } }).stdout;
    expect(stderr).not.toContain("\x1b");
    expect(onTerminal({})).toContain("\x1b[1mfunction");
    expect(onTerminal({ NO_COLOR: "1" })).toMatch(/^function/m);
  });
});

test("devtools gives a User Timing measure for every call", () => {
  const { shown } = run(
    `${WORK} work(2); work(3);
    show(performance.getEntriesByType("measure").map(({ name, startTime, duration }) => [name, startTime, duration]));`,
    { timed: "devtools" },
  );
  expect(shown[0]).toEqual([
    ["work", 1000, 2],
    ["work", 1002, 3],
  ]);
});

describe.each(["{ enabled: false }", '{ output: "off" }'])("configure(%s) keeps what was recorded", (off) => {
  const program = (setUp: string) =>
    `import { configure } from "ts-timed"; ${WORK} ${setUp} work(1); configure(${off}); work(1);`;

  test("for the default table", () => {
    expect(run(program(""), { timed: "" }).stderr).toMatch(/^work +1 /m);
  });

  test("for an earlier list", () => {
    const { stderr, row } = run(program('configure({ output: "table,json:timings.json" });'), { timed: "" });
    expect(stderr).toMatch(/^work +1 /m);
    expect(row("work")?.calls).toBe(1);
  });
});

test.each([
  ["", "work(1);", 1],
  ["", "", 0],
  ["table", "work(1);", 0],
  ["", 'work(1); (await import("ts-timed")).addSink({});', 0],
])(
  "a program that runs on and can have no watchdog, with TIMED=%s and `%s`, gets %i hint about Ctrl-C",
  (timed, calls, hints) => {
    const main = `import timers from "node:timers"; const ticks = new Set();
    timers.setInterval = (tick) => ({ unref: () => (ticks.add(tick), tick) }); timers.clearInterval = (tick) => ticks.delete(tick);
    process.permission = {}; await import("./app.mjs"); tick(1000); for (let i = 0; i < 3; i++) for (const tick of ticks) tick();`;
    const { printed } = run({ "main.mjs": main, "app.mjs": WORK + calls }, { timed });
    expect(printed.filter((line) => line.includes("Ctrl-C"))).toHaveLength(hints);
  },
);
