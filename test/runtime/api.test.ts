import { expect, test } from "vitest";
import { run } from "../support/programs.ts";
import { callsOf } from "../support/project.ts";

const API = `import { configure, flush, measure, merge, report, reset, snapshot } from "ts-timed";
  /** @timed */ function work(ms) { tick(ms); }`;

test("the entry exports the documented names and no more", () => {
  const { shown } = run(`show(Object.keys(await import("ts-timed")))`);
  expect(shown[0]).toEqual(["addSink", "configure", "flush", "measure", "merge", "report", "reset", "snapshot"]);
});

test("a snapshot is a plain copy", () => {
  const { shown, row } = run(`${API} import assert from "node:assert";
    work(1); const first = snapshot(); assert.deepStrictEqual(JSON.parse(JSON.stringify(first)), first);
    first.functions[0].labels.x = "y"; work(1); show(first.functions[0].calls);`);
  expect(shown).toEqual([1]);
  expect(row("work")).toMatchObject({ calls: 2 });
  expect(row("work")?.labels).toEqual({});
});

test("report gives the table, of now or of a snapshot", () => {
  const { shown } = run(`${API} show(report()); work(5); const then = snapshot(); reset(); show(report(then));
    show(attempt(() => report({ format: 2 })));`);
  expect(shown[0]).toBe("ts-timed: no timed call has finished.");
  expect(shown[1]).toMatch(/^work +1 +0 +5.00 ms/m);
  expect(shown[2]).toContain("its format is 2");
});

test("reset forgets the figures, and a call in progress is counted whole", () => {
  const { rows } = run(`${API}
    /** @timed */ function outer(clear) { work(2); if (clear) reset(); work(3); }
    outer(false); outer(true);`);
  expect(rows).toMatchObject([
    { name: "outer", calls: 1, totalMs: 5, selfMs: 0 },
    { name: "work", calls: 1, totalMs: 3, minMs: 3 },
  ]);
});

test("merge adds rows up, keeps others apart, and leaves its input alone", () => {
  const { shown } = run(`${API} /** @timed */ function other() {}
    for (let i = 0; i < 99; i++) work(1);
    const a = snapshot(); reset(); work(101); other(); const b = snapshot();
    const before = JSON.stringify([a, b]); show(merge(a, b)); show(before === JSON.stringify([a, b])); show(merge());`);
  expect(callsOf(shown[0].functions)).toEqual({ work: 100, other: 1 });
  expect(shown[0].functions[0]).toMatchObject({ totalMs: 200, meanMs: 2, maxMs: 101, p99Ms: expect.closeTo(1, 1) });
  expect(shown.slice(1)).toEqual([true, { format: 1, functions: [] }]);
});

test("measure times a function or its promise, and passes failures on", () => {
  const { shown } = run(`${API}
    show(measure(() => { tick(3); return "a"; }));
    show(await measure(async () => { await turn(); tick(4); return "b"; }));
    show(attempt(() => measure(() => { throw new Error("c"); })));
    show(await measure(() => Promise.reject("d")).catch((error) => error));`);
  expect(shown).toEqual([{ result: "a", ms: 3 }, { result: "b", ms: 4 }, "threw c", "d"]);
});

test("configure switches recording, also in the middle of a call", () => {
  const { rows } = run(`${API} /** @timed */ function set(enabled) { configure({ enabled }); }
    work(1); set(false); work(10); set(true); work(100);`);
  expect(rows).toMatchObject([
    { name: "work", calls: 2, totalMs: 101 },
    { name: "set", calls: 1 },
  ]);
});

test("configure sets the output, and TIMED wins", () => {
  const program = `${API} configure({ output: "log", enabled: true }); work(1);`;
  expect(run(program, { timed: "" }).printed).toEqual(["work took 1.00 ms"]);
  expect(run(program, { timed: "quiet" }).printed).toEqual([]);
  expect(run(`${program} show(snapshot().functions)`, { timed: "off" }).shown).toEqual([[]]);
});

test("a later output list can undo off", () => {
  const program = `${API} configure({ output: "off" }); work(1); configure({ output: "log" }); work(2);`;
  expect(run(program, { timed: "" }).printed).toEqual(["work took 2.00 ms"]);
});

test("configure names a bad setting", () => {
  const { shown } = run(
    `${API} show(attempt(() => configure({ ouput: "" }))); show(attempt(() => configure({ enabled: 1 })));`,
  );
  expect(shown).toEqual([expect.stringContaining('no setting "ouput"'), expect.stringContaining("must be a boolean")]);
});

test("flush brings the files up to date", () => {
  const program = `${API} import fs from "node:fs"; work(1); await flush();
    show(JSON.parse(fs.readFileSync("t.json")).functions[0].calls); show(JSON.parse(fs.readFileSync("t.ndjson")).ms);`;
  expect(run(program, { timed: "json:t.json,ndjson:t.ndjson" }).shown).toEqual([1, 1]);
});
