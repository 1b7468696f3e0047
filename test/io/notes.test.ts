// Each note on a snapshot that calls for it, and on near misses.
import { expect, test } from "vitest";
import { merge } from "../../runtime/api/merge.ts";
import { waitNotes } from "../../runtime/text/wait-notes.ts";
import { rowOf } from "../cli/programs.ts";

const io = (kind, name, calls, totalMs) => rowOf({ kind, name, file: "", line: 0, calls, totalMs, selfMs: null });
const notes = (functions, sections = {}) => waitNotes({ format: 1, functions, ...sections }, String);

const [SCAN, FIND] = [io("sql", "scan", 2, 600), io("sql", "find", 100, 10)];
const use = ({ name, calls }, totalMs, pool = "pg pool") => ({ kind: "sql", name, calls, totalMs, pool });

test("a full pool is named with the statement that held it, and not one of another pool", () => {
  const ioByPool = [use(FIND, 10), use(SCAN, 600), use(io("sql", "other", 1, 900), 900, "pg pool #2")];
  expect(notes([SCAN, FIND, io("pool", "pg pool", 4, 1000)], { ioByPool })).toEqual([
    "pg pool was full: 4 calls waited 1.00 s in all, and up to 250 ms each. Its connections were held longest (600 ms) by: scan",
  ]);
});

test("quick statements are not blamed for a pool that transactions have held", () => {
  const [note] = notes([FIND, io("pool", "pg pool", 4, 1000)], { ioByPool: [use(FIND, 10)] });
  expect(note).toContain("mostly held between statements");
});

test("a pool that was seldom waited for has no note", () => {
  expect(notes([SCAN, io("pool", "pg pool", 4, 20)])).toEqual([]);
});

const list = rowOf({ name: "list", calls: 10, totalMs: 50, selfMs: null });
const route = rowOf({ name: "route", calls: 10, totalMs: 60, selfMs: null });
const asked = (caller, calls, totalMs) => ({ kind: "sql", name: "find", calls, totalMs, caller, line: 7 });

test("repeats are named at the innermost function that has them", () => {
  expect(notes([route, list, FIND], { ioByCaller: [asked(route, 100, 10), asked(list, 100, 10)] })).toEqual([
    "Each call of list runs one statement 10 times at src/app.ts:7: find",
  ]);
});

test.each([
  ["too few", 40, 10],
  ["too quick", 100, 1],
])("repeats that are %s have no note", (_, calls, totalMs) => {
  expect(notes([list, FIND], { ioByCaller: [asked(list, calls, totalMs)] })).toEqual([]);
});

const loaded = (name, ms, line?) => ({ package: name, files: 1, ms, importedAt: line && { file: "app.js", line } });
const LOADING = [loaded("small", 20, 1), loaded("heavy", 600, 2), loaded(null, 5000), loaded("tool", 5000)];

test("loading is named by the packages that the project imports, if it is much of the run", () => {
  const during = (wallMs) => notes([], { loading: LOADING, run: { wallMs, idleMs: 0 } });
  expect(during(2000)).toEqual(["Loading packages took 620 ms: heavy 600 ms (app.js:2)"]);
  expect(during(20_000)).toEqual([]);
});

test("a merge adds up the new sections, and keeps kinds apart", () => {
  const functions = [io("sql", "(other)", 1, 1), io("http", "(other)", 1, 1)];
  const one = {
    format: 1 as const,
    functions,
    ioByCaller: [asked(list, 1, 2)],
    ioByPool: [use(FIND, 3)],
    loading: [LOADING[1]],
  };
  expect(merge(one, one)).toMatchObject({
    functions: [{ calls: 2 }, { calls: 2 }],
    ioByCaller: [{ calls: 2, totalMs: 4 }],
    ioByPool: [{ calls: 200, totalMs: 6 }],
    loading: [{ files: 2, ms: 1200, importedAt: { line: 2 } }],
  });
});
