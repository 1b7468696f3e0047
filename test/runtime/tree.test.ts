import { expect, test } from "vitest";
import { run } from "../support/programs.ts";
import { namedByPath } from "../support/trees.ts";

function record(source: string | Record<string, string>, words = "") {
  const ran = run(source, { timed: `tree,json:timings.json,${words}` });
  const tree = namedByPath(JSON.parse(ran.project.read("timings.json")).tree);
  return {
    ...ran,
    tree,
    node: (path: string) => tree.find(({ name }) => name === path),
    calls: Object.fromEntries(tree.map(({ name, calls }) => [name, calls])),
  };
}

const LEAF = "/** @timed */ function leaf(ms = 1) { tick(ms); }\n";

test("a node has the figures of one path", () => {
  const { node, calls } = record(`${LEAF}
    /** @timed */ async function query(fails) { tick(1); await turn().then(() => tick(10)); leaf(2); if (fails) throw 1; }
    /** @timed */ async function page() { tick(4); await query(); await query(true).catch(() => {}); }
    await page(); leaf();`);
  expect(calls).toEqual({ page: 1, "page > query": 2, "page > query > leaf": 2, leaf: 1 });
  expect(node("page")).toMatchObject({ errors: 0, totalMs: 30, busyMs: 10, selfBusyMs: 4 });
  expect(node("page > query")).toMatchObject({ errors: 1, totalMs: 26, busyMs: 6, selfBusyMs: 2 });
});

test.each([
  ["a timer", "new Promise((resolve) => setTimeout(() => resolve(leaf())))"],
  ["a promise chain", "turn().then(() => leaf())"],
  ["process.nextTick", "new Promise((resolve) => process.nextTick(() => resolve(leaf())))"],
  ["a file's callback", 'new Promise((resolve) => fs.stat(".", () => resolve(leaf())))'],
  ["an untimed async function", "(async () => { await turn(); await 0; leaf(); })()"],
  ["a thenable", "({ then(resolve) { resolve(leaf()); } })"],
])("the link holds through %s, and concurrent calls do not mix", (_, work) => {
  const { calls } = record(`import fs from "node:fs"; ${LEAF}
    /** @timed */ async function a() { await ${work}; await ${work}; }
    /** @timed */ async function b() { await ${work}; }
    await Promise.all([a(), b(), a(), ${work}]);`);
  expect(calls).toEqual({ a: 2, "a > leaf": 4, b: 1, "b > leaf": 1, leaf: 1 });
});

test("awaiting a thenable takes the ticks that it took", () => {
  const program = `const log = []; class Lazy extends Promise { then(...both) { log.push("lazy"); return super.then(...both); } }
    const counted = { get then() { log.push("read"); return (resolve) => resolve(log.push("then")); } };
    /** @timed */ async function waits(value) { try { await value; } catch {} log.push("resumed"); }
    for (const value of [counted, Lazy.resolve(), {}, Promise.resolve(), { get then() { throw 1; } }]) {
      waits(value); for (let i = 0; i < 5; i++) log.push(await i);
    }
    show(log);`;
  expect(record(program).shown).toEqual(run(program, { options: { enabled: false } }).shown);
});

test("work that outlives its caller goes to the nearest one still in progress", () => {
  const { calls } = record(`${LEAF} /** @timed */ async function starts() { setImmediate(leaf); }
    /** @timed */ function plain() { setImmediate(leaf); }
    /** @timed */ async function outer() { await starts(); plain(); await turn(); await turn(); setImmediate(leaf); }
    await outer(); await turn();`);
  expect(calls).toEqual({ outer: 1, "outer > starts": 1, "outer > plain": 1, "outer > leaf": 2, leaf: 1 });
});

test("a generator's caller is the one that first asks it for a value", () => {
  const { calls } = record(`${LEAF} /** @timed */ function* steps() { leaf(); yield; leaf(); }
    /** @timed */ async function* rows() { yield* steps(); await turn(); yield leaf(); }
    /** @timed */ function makes() { return [steps(), rows()]; }
    /** @timed */ function asks(made) { made.next(); }
    /** @timed */ async function reads(made) { for await (const row of made) leaf(); }
    const [first, second] = makes(); asks(first); first.next(); await reads(second);`);
  expect(calls).toEqual({
    makes: 1,
    asks: 1,
    "asks > steps": 1,
    "asks > steps > leaf": 2,
    reads: 1,
    "reads > leaf": 2,
    "reads > rows": 1,
    "reads > rows > leaf": 1,
    "reads > rows > steps": 1,
    "reads > rows > steps > leaf": 2,
  });
});

test("a plain function with await is the caller until its promise settles", () => {
  const { node } = record(
    `${LEAF} /** @timed await */ function load() { return turn().then(() => leaf(5)); } await load();`,
  );
  expect(node("load > leaf")).toMatchObject({ calls: 1, totalMs: 5 });
});

test.each(["", "async"])("a mutual %s recursion folds, and its time counts once", (keyword) => {
  const wait = keyword && "await";
  const { tree } = record(`/** @timed */ ${keyword} function even(n) { tick(1); if (n) ${wait} odd(n - 1); }
    /** @timed */ ${keyword} function odd(n) { tick(2); ${wait} even(n - 1); } await even(4);`);
  expect(tree).toMatchObject([
    { name: "even", calls: 3, totalMs: 7, busyMs: 7, selfBusyMs: 3 },
    { name: "even > odd", calls: 2, totalMs: 6, selfBusyMs: 4 },
  ]);
});

test("the rows of a by share a node", () => {
  const { calls, rows } = record("/** @timed by=n */ function size(n) {} size(1); size(2);");
  expect([calls, rows.length]).toEqual([{ size: 2 }, 2]);
});

test("the program's own AsyncLocalStorage sees what it saw", () => {
  const program = `import { AsyncLocalStorage } from "node:async_hooks"; const storage = new AsyncLocalStorage();
    const see = () => show(storage.getStore());
    /** @timed */ async function sets(value) { storage.enterWith(value); await 0; see(); storage.enterWith(value + 1); await turn(); see(); }
    /** @timed */ async function reads() { see(); await turn(); see(); }
    /** @timed */ function* steps() { yield see(); storage.enterWith(50); yield see(); }
    const first = sets(10); see(); await Promise.all([first, storage.run(20, reads), storage.exit(reads)]); see();
    const made = steps(); storage.run(30, () => made.next()); made.next(); see();`;
  expect(record(program).shown).toEqual(run(program, { options: { enabled: false } }).shown);
});

test("without tree, no async hook is on and the snapshot has no tree", () => {
  const program = `import { executionAsyncId } from "node:async_hooks"; import { snapshot } from "ts-timed";
    /** @timed */ async function work() { await 0; return executionAsyncId(); } show([await work(), "tree" in snapshot()]);`;
  expect(run(program).shown).toEqual([[0, false]]);
});

test("a function that schedules itself for ever holds none of its earlier calls", () => {
  const { shown, calls } = record(`import { addSink } from "ts-timed"; let first;
    addSink({ start(call) { first ??= new WeakRef(call); } });
    /** @timed */ async function poll(left) {
      await turn();
      if (left > 0) poll(left - 1); else { gc(); show(first.deref() === undefined); }
    }
    poll(1000);`);
  expect([shown, calls]).toEqual([[true], { poll: 1001 }]);
});

test("past the limit of nodes, new paths go to (other), and no call is lost", () => {
  const functions = Array.from({ length: 150 }, (_, n) => `/** @timed */ function f${n}(next) { tick(1); next?.(); }`);
  const { tree, stderr } = record(
    `${functions.join("\n")} const all = [${functions.map((_, n) => `f${n}`)}];
    for (const first of all) for (const second of all) first(second);`,
    "table",
  );
  const sum = (field: "calls" | "selfBusyMs") => tree.reduce((total, node) => total + Number(node[field]), 0);
  expect([sum("calls"), sum("selfBusyMs")]).toEqual([45_000, 45_000]);
  expect(tree.filter(({ name }) => !name.includes("(other)"))).toHaveLength(20_000);
  expect(stderr).toContain("(other) holds the calls of all later paths");
});

test("reset forgets the tree, but for the paths of calls in progress", () => {
  const { calls } = record(`import { reset } from "ts-timed"; ${LEAF}
    /** @timed */ async function outer() { leaf(); await turn(); reset(); leaf(); } leaf(); await outer();`);
  expect(calls).toEqual({ outer: 1, "outer > leaf": 1 });
});

test("a sink's call has its caller's call object as parent, only with tree", () => {
  const program = `import { addSink } from "ts-timed"; ${LEAF} const seen = [];
    /** @timed */ async function outer() { await turn(); leaf(); }
    addSink({ start: (call) => seen.push(call) }); await outer(); show([seen[0].parent, seen[1].parent === seen[0]]);`;
  expect(record(program).shown).toEqual([[null, true]]);
  expect(run(program).shown).toEqual([[null, false]]);
});

test("a trace puts a call on its caller's track, unless a callee that overlaps it is there", () => {
  const { project } = record(
    `${LEAF} /** @timed */ async function query() { tick(1); await turn(); leaf(); }
    /** @timed */ async function page() { tick(1); await query(); await Promise.all([query(), query()]); tick(1); } await page();`,
    "trace:trace.json",
  );
  const events = JSON.parse(project.read("trace.json"));
  const pageTrack = events.at(-1).tid;
  expect(events.map(({ name, tid }) => `${name} ${tid === pageTrack ? "under" : "beside"}`)).toEqual([
    ...["leaf under", "query under", "leaf under", "query under"],
    ...["leaf beside", "query beside", "page under"],
  ]);
});

test.each([
  ["tree", false, true],
  ["tree,table", true, true],
  ["tree,json:t.json", false, false],
])("TIMED=%s", (timed, table, tree) => {
  const { stderr } = run(`${LEAF} leaf();`, { timed });
  expect([/^function /m.test(stderr), /^caller tree /m.test(stderr)]).toEqual([table, tree]);
});

test("a terminated worker's tree is written for it", () => {
  const { project } = record({
    "main.mjs": `import "ts-timed"; import { once } from "node:events"; import { Worker } from "node:worker_threads";
      const worker = new Worker("./worker.mjs"); await once(worker, "message"); await worker.terminate();`,
    "worker.mjs": `import { parentPort } from "node:worker_threads"; ${LEAF}
      /** @timed */ function outer() { leaf(); } outer(); parentPort.postMessage(1); setInterval(() => {}, 1000);`,
  });
  const file = project.list().find((name) => /^timings\..+\.json$/.test(name)) ?? "";
  expect(namedByPath(JSON.parse(project.read(file)).tree).map(({ name }) => name)).toEqual(["outer", "outer > leaf"]);
});

test.each(["", "every=auto", "every=10"])(
  "a plain callback counts in its async caller's busy time: @timed %s",
  (tag) => {
    const { row, node } =
      record(`import { Readable, Writable } from "node:stream"; import { pipeline } from "node:stream/promises";
    /** @timed ${tag} */ function write(chunk, encoding, done) { tick(2 ** -10); done(); }
    /** @timed */ async function copy() { await pipeline(Readable.from(Array(2048).fill("x")), new Writable({ write })); }
    /** @timed */ async function main() { await copy(); await turn().then(() => tick(1)); } await main();`);
    for (const each of [row("copy"), row("main"), node("main > copy")]) expect(each?.busyMs).toBe(2);
  },
);

test("an ndjson line has an id, and its caller's as parent, only with tree", () => {
  const program = `${LEAF} /** @timed */ async function late() { await turn(); } /** @timed every=2 */ function mid() { leaf(); }
    /** @timed */ async function outer() { mid(); mid(); late(); } await outer();`;
  const linesOf = ({ project }) => project.read("t.ndjson").trim().split("\n").map(JSON.parse);
  const lines = linesOf(record(program, "ndjson:t.ndjson"));
  const nameOf = (id) => lines.find((line) => line.id === id)?.name ?? id;
  const links = ["mid > leaf", "outer > mid", "outer > leaf", "null > outer", "outer > late"];
  expect(lines.map(({ name, parent }) => `${nameOf(parent)} > ${name}`)).toEqual(links);
  expect(Object.keys(linesOf(run(program, { timed: "ndjson:t.ndjson" }))[0])).not.toContain("id");
});

test.each([
  ["itself", "setImmediate(poll, left - 1)"],
  ["itself through a plain function", "next(left)"],
])("overlapping rounds of a poller that schedules %s are freed", (_, schedule) => {
  const { shown } = record(`import { addSink } from "ts-timed"; let first;
    addSink({ start(call) { first ??= new WeakRef(call); } });
    /** @timed */ function next(left) { poll(left - 1); }
    /** @timed */ async function poll(left) {
      await turn();
      if (left > 0) ${schedule}; else { gc(); show(first.deref() === undefined); }
      await turn(); await turn(); await turn();
    }
    poll(1000);`);
  expect(shown).toEqual([true]);
});

test("an async recursion counts once through calls that overlap it", () => {
  const { node } = record(`/** @timed */ async function step() { await turn(); }
    /** @timed */ async function loop(n) { await Promise.all([step(), step()]); tick(1); if (n) return next(n); }
    /** @timed */ async function next(n) { await loop(n - 1); } await loop(2999);`);
  expect([node("loop")?.totalMs, node("loop > next")?.totalMs, node("loop > step")?.calls]).toEqual([3000, 2999, 6000]);
});

test("a generator that reads a Map is not the caller of the next generator to start", () => {
  const { calls } = record(`/** @timed */ function* keys(map) { yield* map.keys(); } /** @timed */ function* other() {}
    const open = keys(new Map([[1, 2]])); open.next(); other().next(); open.return();`);
  expect(calls).toEqual({ keys: 1, other: 1 });
});

test("work that a bound callback starts inside another call stays with the call that bound it", () => {
  const { calls } = record(`import { AsyncResource } from "node:async_hooks"; ${LEAF} let bound;
    /** @timed */ async function waits() { await new Promise((done) => { bound = AsyncResource.bind(() => turn().then(() => done(leaf()))); }); }
    /** @timed */ async function releases() { await turn(); bound(); await turn(); await turn(); }
    await Promise.all([waits(), releases()]);`);
  expect(calls).toEqual({ waits: 1, "waits > leaf": 1, releases: 1 });
});

test("the timed calls of a sink are roots", () => {
  const { calls } =
    record(`import { addSink } from "ts-timed"; ${LEAF} addSink({ end: () => leaf(9) }, { match: "inner" });
    /** @timed */ function inner() {} /** @timed */ async function outer() { await turn(); inner(); } await outer();`);
  expect(calls).toEqual({ outer: 1, "outer > inner": 1, leaf: 1 });
});

test("a sink's skipped calls are roots too, after the function was a callback", () => {
  const { calls } = record(`import { addSink } from "ts-timed"; /** @timed every=100 */ function format() {}
    /** @timed */ async function request() { await turn().then(format).then(format); } await request();
    /** @timed */ function other() {} addSink({ end: format }, { match: "other" }); other(); other(); other();`);
  expect(calls).toEqual({ request: 1, "request > format": 2, other: 3, format: 3 });
});

test("a reset inside a plain call brings back none of its node's earlier time", () => {
  const { node } = record(`import { reset } from "ts-timed";
    /** @timed */ function work(resets) { tick(1); if (resets) reset(); } work(); work(); work(true);`);
  expect(node("work")).toMatchObject({ calls: 1, totalMs: 1 });
});

test("below (other), sampled calls are counted, and their time stays in that node", () => {
  const functions = Array.from({ length: 150 }, (_, n) => `/** @timed */ function f${n}(next) { next?.(); }`);
  const { tree, row } = record(`${functions.join("\n")} const all = [${functions.map((_, n) => `f${n}`)}];
    for (const first of all) for (const second of all) first(second);
    /** @timed every=10 */ function hot() { tick(1); }
    /** @timed */ function late() { tick(7); for (let i = 0; i < 100; i++) hot(); } f0(late); f1(late);`);
  const others = tree.filter(({ name }) => /^f[01] > \(other\)$/.test(name));
  expect(others).toMatchObject(Array(2).fill({ calls: 101, totalMs: 107, selfBusyMs: 107 }));
  expect([row("late")?.selfMs, row("hot")?.totalMs]).toEqual([14, 200]);
});
