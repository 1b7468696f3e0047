import { expect, test } from "vitest";
import { run } from "../support/programs.ts";

const API = `import { addSink, configure, flush } from "ts-timed";
/** @timed */ function work(ms, fails) { tick(ms); if (fails) throw new Error("mine"); return "done"; }`;

test("hooks run before and after, on failure too, with one object for each call", () => {
  const { shown } = run(`${API} const started = new Set();
    addSink({ start(call) { started.add(call); show(call); }, end(call) { show([started.has(call), call]); } });
    work(2); attempt(() => work(3, true)); show(started.size);`);
  const call = { name: "work", file: "main.mjs", line: 2, labels: {}, by: null };
  expect(shown).toEqual([
    { ...call, index: 1, startMs: 1000 },
    [true, { ...call, index: 1, startMs: 1000, ms: 2, failed: false }],
    { ...call, index: 2, startMs: 1002 },
    [true, { ...call, index: 2, startMs: 1002, ms: 3, failed: true }],
    2,
  ]);
});

test("overlapping async calls share nothing", () => {
  const { shown } = run(`${API} /** @timed */ async function wait(gate) { await gate; }
    addSink({ start(call) { call.mine = call.index * 10; }, end: ({ index, mine, ms }) => show([index, mine, ms]) });
    const open = []; const begin = () => wait(new Promise((resolve) => open.push(resolve)));
    const first = begin(); tick(1); const second = begin(); tick(2);
    open[1](); await second; tick(4); open[0](); await first;`);
  expect(shown).toEqual([
    [2, 20, 2],
    [1, 10, 7],
  ]);
});

test("a sink replaces the default output, until and after it is removed", () => {
  const program = `${API} const remove = addSink({ end: ({ index }) => show(index) }); work(1); remove(); remove(); work(1);`;
  expect(run(program, { timed: "" })).toMatchObject({ shown: [1], printed: [] });
});

test.each([
  ['"db.*"', ["db.load", "db.save"]],
  ['"{work,db.l??d}"', ["work", "db.load"]],
  ['"db"', []],
  ["/^db/g", ["db.load", "db.save"]],
])("match: %s", (match, names) => {
  const { shown } = run(`${API} /** @timed */ const db = { load() {}, save() {} };
    addSink({ end: ({ name }) => show(name) }, { match: ${match} }); work(1); db.load(); db.save();`);
  expect(shown).toEqual(names);
});

const FAILING = `addSink({ start() { throw new Error("early"); }, async end() { throw new Error("late"); } });
  addSink({ end: () => show("next sink") });
  show(work(1)); show(attempt(() => work(1, true))); await flush();`;

test("a failing sink gives one warning, and reaches neither the call nor other sinks", () => {
  const { shown, printed } = run(`${API} ${FAILING}`);
  expect(shown).toEqual(["next sink", "done", "next sink", "threw mine"]);
  expect(printed).toEqual([expect.stringContaining("a sink failed: early")]);
});

test("onSinkError gets every failure, and may itself fail", () => {
  const { shown, printed } = run(`${API} const seen = [];
    configure({ onSinkError(error) { seen.push(error.message); throw new Error("again"); } }); ${FAILING} show(seen);`);
  expect(shown.at(-1)).toEqual(["early", "early", "late", "late"]);
  expect(printed).toEqual(["ts-timed: onSinkError failed: again"]);
});

test("a sink cannot change a call's result or its figures", () => {
  const { shown, row } = run(`${API} /** @timed capture */ function echo(x) { tick(1); return x; }
    addSink({ start(call) { call.args[0] = 2; call.name = "x"; }, end(call) { call.result = 3; call.ms = 9; } });
    show(echo(1));`);
  expect(shown).toEqual([1]);
  expect(row("echo")?.totalMs).toBe(1);
});

test("flush waits for async hooks, then for the sink's own flush", () => {
  const { shown } = run(`${API}
    addSink({ async end() { await turn(); show("end"); }, async flush() { await turn(); show("flush"); } });
    work(1); await flush(); show("flushed");`);
  expect(shown).toEqual(["end", "flush", "flushed"]);
});

test("a sink's flush runs at exit", () => {
  expect(run(`${API} addSink({ flush: () => show("flush") }); work(1); process.exit();`).shown).toEqual(["flush"]);
});

test("a sink that never settles is cut off, and holds nothing", () => {
  const { shown, printed, row } = run(`${API} let calls = 0, first;
    addSink({ end(call) { calls++; first ??= new WeakRef(call); return new Promise(() => {}); } });
    for (let i = 0; i < 150000; i++) work(1);
    await turn(); gc(); show([calls, first.deref() === undefined]);`);
  expect(shown).toEqual([[100_000, true]]);
  expect(printed).toEqual([expect.stringContaining("have not settled")]);
  expect(row("work")?.calls).toBe(150_000);
});

test("a sink's time is charged neither to the call nor to its synchronous callers", () => {
  const { row } = run(`${API} /** @timed */ function outer() { tick(1); work(2); }
    /** @timed */ async function later() { tick(4); }
    addSink({ start: () => tick(100), end: () => tick(100) }); outer(); await later();`);
  expect(row("outer")).toMatchObject({ totalMs: 3, selfMs: 1 });
  expect(row("work")?.totalMs).toBe(2);
  expect(row("later")?.totalMs).toBe(4);
});

test.each([
  ["at once", "end() { seen++; work(1); }"],
  ["after an await", "async end() { seen++; await turn(); work(1); }"],
  ["in a promise chain", "end() { seen++; return turn().then(() => seen < 50 && work(1)); }"],
])("a sink that calls a timed function %s does not recurse", (_, hook) => {
  const { shown } = run(`${API} let seen = 0; addSink({ ${hook} });
    work(1); for (let i = 0; i < 20; i++) await turn(); show(seen);`);
  expect(shown).toEqual([1]);
});

test("addSink names what is wrong with its arguments", () => {
  const { shown } = run(
    `${API} show(attempt(() => addSink(() => {}))); show(attempt(() => addSink({}, { match: 1 })));`,
  );
  expect(shown).toEqual([expect.stringContaining("takes an object"), expect.stringContaining("glob or a RegExp")]);
});

test.each([
  "Object.freeze",
  "Object.seal",
  "Object.preventExtensions",
  "(call) => Object.defineProperty(call, 'ms', { set() { throw new Error(); } })",
  "(call) => Object.setPrototypeOf(call, new Proxy({}, { set() { throw new Error(); } }))",
  "(call) => Object.assign(call, { startMs: NaN, ms: 1n, failed: call })",
])("start: %s spoils nothing for the call, other sinks or the streams", (start) => {
  const { shown, printed, row, project } = run(
    `${API} addSink({ start: ${start} }); addSink({ end: ({ ms, failed }) => show([ms, failed]) }); show(work(2));`,
    { timed: "json:timings.json,ndjson:t.ndjson" },
  );
  expect({ shown, printed }).toEqual({ shown: [[2, false], "done"], printed: [] });
  expect(row("work")?.totalMs).toBe(2);
  expect(JSON.parse(project.read("t.ndjson"))).toMatchObject({ name: "work", startMs: 1000, ms: 2 });
});

test("a sink that is a revoked Proxy fails alone", () => {
  const { shown, printed } = run(`${API} const { proxy, revoke } = Proxy.revocable({ end() {} }, {});
    addSink(proxy); addSink({ end: () => show("next sink") }); revoke(); show(work(1));`);
  expect(shown).toEqual(["next sink", "done"]);
  expect(printed).toEqual([expect.stringContaining("a sink failed")]);
});

test("match may be a frozen RegExp", () => {
  const program = `${API} addSink({ end: ({ name }) => show(name) }, { match: Object.freeze(/work/g) }); work(1);`;
  expect(run(program).shown).toEqual(["work"]);
});

const TURNS = "for (let i = 0; i < 20; i++) await turn();";

test.each([
  ["a promise", "void turn().then(() => work(1))"],
  ["a microtask", "queueMicrotask(() => work(1))"],
  ["the next tick", "process.nextTick(work, 1)"],
  ["a callback", "setImmediate(work, 1)"],
])("timed work that a sink starts in %s, and does not return, is counted and reaches no sink", (_, later) => {
  const { shown, row } = run(`${API} let seen = 0; addSink({ end() { if (++seen < 50) ${later}; } });
    work(1); ${TURNS} work(1); ${TURNS} show(seen);`);
  expect(shown).toEqual([2]);
  expect(row("work")?.calls).toBe(4);
});

test.each(["start", "end"])("a sink whose %s begins to feed itself after many quiet calls is stopped", (hook) => {
  const { shown } = run(`${API} let fed = 0, feeds = false;
    addSink({ start() {}, end() {}, ${hook}() { if (feeds && ++fed < 50000) queueMicrotask(() => work(1)); } });
    for (let i = 0; i < 200; i++) work(1);
    feeds = true; work(1); await turn(); show(fed);`);
  expect(shown[0]).toBeLessThanOrEqual(1000);
});

// Before Node 24, a live async context marks every promise of the program, and slows it.
test.each([
  ["a sink begins no async work", "addSink({ end() {} }); work(1);"],
  ["its async work is over", `addSink({ end: () => turn() }); work(1); ${TURNS} gc(); ${TURNS}`],
  ["it is removed", "const remove = addSink({ end() { setInterval(() => {}, 1e6).unref(); } }); work(1); remove();"],
])("no promise hook is left on when %s", (_, program) => {
  const marks = "await turn(); show(Object.getOwnPropertySymbols(Promise.resolve()).length);";
  expect(run(`${API} ${program} ${marks}`).shown).toEqual([0]);
});

test("the time to print a call and to give it to a sink comes off its caller's once", () => {
  const { row } = run(
    `import { addSink } from "ts-timed";
    addSink({ end: () => tick(5) });
    // Printing reads the name, so this stands for the time that it takes.
    const { replace } = String.prototype;
    String.prototype.replace = function (...args) { if (String(this) === "inner") tick(7); return replace.apply(this, args); };
    /** @timed */ function inner() { tick(1); }
    /** @timed */ function outer() { tick(2); inner(); }
    outer();`,
    { timed: "log,json:timings.json" },
  );
  expect(row("outer")).toMatchObject({ totalMs: 3, minMs: 3 });
});
