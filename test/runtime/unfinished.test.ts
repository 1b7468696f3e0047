import { expect, test } from "vitest";
import { run } from "../support/programs.ts";

const API = `import { merge, reset, snapshot } from "ts-timed"; const never = new Promise(() => {});\n`;
const at = (name: string, calls: number, line = 2) => ({ name, file: "main.mjs", line, calls });

test.each([
  ["an async function", "/** @timed */ async function f() { await never; }", "f()"],
  ["a returned promise", "/** @timed await */ function f() { return never; }", "f()"],
  ["a generator", "/** @timed */ function* f() { yield; }", "f().next()"],
  ["several by values", "/** @timed by=i */ async function f(i) { await never; }", "f(i)"],
  ["every=2", "/** @timed every=2 */ async function f() { await never; }", "f()"],
  ["every=auto", "/** @timed every=auto */ async function f() { await never; }", "f()"],
])("the open calls of %s are counted, also after a reset", (_, declaration, call) => {
  const { shown } = run(`${API}${declaration} for (let i = 0; i < 5; i++) ${call};
    show(snapshot().unfinished); reset(); show(snapshot().unfinished);`);
  expect(shown).toEqual([[at("f", 5)], [at("f", 5)]]);
});

test("a call in which the process exits is unfinished, in the table and in timed report", () => {
  const { project, stderr } = run(`${API}/** @timed */ function quit() { process.exit(); } quit();`, {
    timed: "table,json:t.json",
  });
  const note = "Not finished, so not counted: quit (1) at main.mjs:2";
  expect(stderr).toContain(note);
  expect(project.timed(["report", "t.json"]).stdout).toContain(note);
});

test("merge adds them up, and takes snapshots that have none", () => {
  const { shown } = run(`${API}/** @timed */ async function f() { await never; }
    /** @timed */ async function g() { await never; }
    f(); const first = snapshot(); f(); g(); show(merge(first, { format: 1, functions: [] }, snapshot()).unfinished);`);
  expect(shown).toEqual([[at("f", 3), at("g", 1, 3)]]);
});

test.each(["", "by=i", "every=2"])("those of a terminated worker are written for it: @timed %s", (options) => {
  const { project, stderr } = run(
    `${API}/** @timed ${options} */ async function f(i) { await never; }
    import { Worker, isMainThread, parentPort } from "node:worker_threads";
    if (isMainThread) new Worker(new URL(import.meta.url)).on("message", function () { this.terminate(); });
    else { for (let i = 0; i < 5; i++) f(i); parentPort.on("message", () => {}).postMessage(0); }`,
    { timed: "table,json:out/%p.json" },
  );
  expect(project.list("out").flatMap((file) => JSON.parse(project.read(`out/${file}`)).unfinished)).toEqual([
    at("f", 5),
  ]);
  expect(stderr).toContain("f (5) at main.mjs:2");
});

test("notes on nameless functions say where each is", () => {
  const { stderr } = run(
    `[1].map(() => new Proxy({}, {}));\n[2].map(() => new Proxy({}, {}));\n[3].map(async () => await Promise.race([]));`,
    { timed: "table", options: { auto: "all" } },
  );
  expect(stderr.match(/(?<=returned a Proxy.*)main.mjs:\d/g)).toEqual(["main.mjs:1", "main.mjs:2"]);
  expect(stderr).toMatch(/Not finished.*main.mjs:3/);
});

test.each(["quiet", "ndjson:t.ndjson"])("a call that overflows the stack as it begins is not one, with %s", (timed) => {
  const { shown } = run(
    `${API}/** @timed */ function work() {} /** @timed */ function outer() { dive(); }
    let tries = 0; function dive() { attempt(dive); if (tries++ < 300) attempt(work); }
    work(); outer(); show(snapshot().unfinished);`,
    { timed },
  );
  expect(shown).toEqual([[]]);
});
