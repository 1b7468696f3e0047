// What the table and the default output tell a reader beside the figures.
import { describe, expect, test } from "vitest";
import { run } from "../../support/programs.ts";

test("the table has a wait column only when a row has any", () => {
  const table = (body: string) => run(`/** @timed */ async function f() { ${body} } await f();`, { timed: "table" });
  expect(table("tick(1); await 0;").stderr).not.toContain("wait");
  expect(table("tick(1); await turn().then(() => tick(7));").stderr).toMatch(
    / wait .*\nf .* 8.00 ms +1.00 ms +7.00 ms/,
  );
});

test.each([
  [50, []],
  [51, ["f: blocked the event loop for up to 51.0 ms at a time: other rows' waits include that (main.mjs:1)"]],
])("a stretch of %i ms", (ms, notes) => {
  const { printed } = run(`/** @timed */ async function f() { tick(30); await 0; tick(${ms}); } await f();`, {
    timed: "table",
  });
  expect(printed.slice(2)).toEqual(notes);
});

test("the default table stops at 40 rows, and one that was asked for does not", () => {
  const program = Array.from({ length: 45 }, (_, n) => `/** @timed */ function f${n}() { tick(${n + 1}); } f${n}();`);
  const rowsIn = (stderr: string) => stderr.match(/^f\d+ +1 /gm)?.length;
  const { stderr } = run(program.join("\n"), { timed: "" });
  expect(rowsIn(stderr)).toBe(40);
  expect(stderr).toMatch(/5 of 45 rows are left out. To see all, .*--top all/);
  expect(rowsIn(run(program.join("\n"), { timed: "table" }).stderr)).toBe(45);
});

test("a row that is mostly the cost of timing it gets a note", () => {
  const { printed } = run(
    {
      "clock.mjs": "const read = performance.now; performance.now = () => { tick(0.001); return read(); };",
      "work.mjs": `/** @timed */ function tiny() { tick(0.005); }
        /** @timed */ function long() { tick(0.02); } for (let i = 0; i < 2000; i++) { tiny(); long(); }`,
      "main.mjs": 'import "./clock.mjs"; import "./work.mjs";',
    },
    { timed: "table" },
  );
  expect(printed.slice(3)).toEqual([expect.stringMatching(/^tiny: timing itself is over a tenth .*`every=auto`/)]);
});

describe("the note on blocking", () => {
  const WORK = `/** @timed */ function render() { tick(600); }
    /** @timed */ function between() { render(); } /** @timed */ function onTimer() { tick(1); between(); }
    /** @timed */ async function small() { await 0; tick(60); } /** @timed */ async function victim() { await turn(); }`;
  const blockers = (calls: string) => run(`${WORK} ${calls}`, { timed: "table" }).stderr.match(/^\w+(?=: blocked)/gm);

  test("names plain functions too, the worst first", () => {
    expect(blockers("victim(); small(); onTimer();")).toEqual(["onTimer", "render", "small"]);
  });

  test("names no plain function in a program in which nothing waits", () => {
    expect(blockers("onTimer();")).toBeNull();
  });
});
