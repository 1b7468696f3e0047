// Generated functions must give the same results and effects, in the same microtasks, plain and through each front end.
// On a clock that only the program moves, each row's own busy time must be just the work that its function did.
import fc from "fast-check";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { samplingOf, sumOf } from "../../runtime/model/figures.ts";
import { parseSource } from "../../transformer/text/parse.ts";
import { compileLater, LATER_COMPILERS } from "../support/compilers.ts";
import { FRONT_ENDS, frontEnds, transpile } from "../support/front-ends.ts";
import { Project } from "../support/project.ts";
import { body, type Kind, onLines } from "./bodies.ts";

const SEED = Number(process.env.SEED ?? 1);
const BODIES = 150;
/** How many of them also go through each later compiler. */
const LOWERED_BODIES = 50;

const SETUP = `globalThis.clock = 1;
  performance.now = () => clock;
  Symbol.dispose ??= Symbol.for("Symbol.dispose");
  Symbol.asyncDispose ??= Symbol.for("Symbol.asyncDispose");`;

/** What the generated functions call. `note` is a millisecond of their work, and `help` one of a helper's. */
const HELPERS = `
  /** @timed */ function* steps(n) {
    const help = helper("steps");
    try { help(); yield 1; help(); yield 2; } finally { help("last"); }
  }
  /** @timed */ async function* pages(n) {
    const help = helper("pages");
    try { help(); yield 1; await 0; help(); if (n === 1) throw "from pages"; yield 2; }
    finally { try { await 0; } finally { help("last"); } if (n === 2) throw "from closing pages"; }
  }
  /** @timed */ async function release(n) {
    const help = helper("release");
    help(); await 0; help("last"); if (n === 2) throw "from release";
  }`;

const DRIVER = `
  let log, ticks, k, workMs, hits;
  const helpedMs = {};
  const describe = (value) => typeof value === "function" ? "function " + value.name + value.length : JSON.stringify(value);
  function record(value) { log.push(ticks + ":" + describe(value)); return value; }
  function note(value) { clock++; workMs++; return record(value); }
  function hit(line) { hits[line] = (hits[line] ?? 0) + 1; note("hit"); }
  // The work of a call that is abandoned is in no row.
  const helper = (name, ms = 0) => (last) => { clock++; ms++; if (last) helpedMs[name] = (helpedMs[name] ?? 0) + ms; record(name); };
  function fail() { throw "failed"; }
  async function slowly(value) { await 0; await 0; return value; }
  function* closing(n) { try { yield 1; yield 2; } finally { note("closed"); if (n === 2) throw "from close"; } }
  const resource = (n) => n === 0 ? null : { [Symbol.asyncDispose]: () => release(n) };
  const handle = { [Symbol.dispose]: () => note("disposed") };
  process.on("unhandledRejection", (reason) => log.push("unhandled " + reason));
  async function drive(fn, n, { async, generator, returnsPromises }) {
    let result = fn(n);
    if (!generator) return record(async || returnsPromises ? await result : result);
    // With n at 1 the consumer closes the generator early, and at 2 it throws into it.
    for (let step = 0, method = "next"; ; method = ++step === 1 ? ["next", "return", "throw"][n] : "next") {
      const next = async ? await result[method]("sent") : result[method]("sent");
      clock += 1000;
      record(next.value);
      if (next.done) return;
    }
  }
  async function driveAll(functions, kind) {
    const outcomes = [];
    for (const fn of functions) {
      const outcome = { logs: [], errors: 0, hits: (hits = {}) };
      workMs = 0;
      for (const n of [0, 1, 2]) {
        outcome.logs.push((log = []));
        ticks = 0;
        // Other work in every microtask, which a stretch that was left open would be charged for.
        const counting = (async () => { while (ticks++ < 300) { clock += 1000; await 0; } })();
        await drive(fn, n, kind).catch((error) => { outcome.errors++; record(["threw", error]); });
        await counting;
        await new Promise(setImmediate);
      }
      outcomes.push({ ...outcome, workMs });
    }
    console.log(JSON.stringify({ outcomes, helpedMs }));
  }`;

type Compile = (code: string, options?: object) => string;

const ES5 = { target: ts.ScriptTarget.ES5, downlevelIteration: true };

/** Node 20 has no `using`, so Oxc compiles that for the front ends that leave it. */
const WAYS: Record<string, Compile> = {
  ...Object.fromEntries(
    FRONT_ENDS.map((way) => [
      way,
      (code, options) => compileLater("oxc-es2022", frontEnds[way](code, "main.mjs", options), "main.mjs"),
    ]),
  ),
  ...Object.fromEntries(
    LATER_COMPILERS.filter((way) => way !== "oxc-es2022").map((way) => [
      way,
      (code, options) => compileLater(way, code, "main.mjs", options),
    ]),
  ),
  "typescript-es5": (code, options) => transpile(`${code}\nexport {};`, "main.ts", options, ES5),
};

/** What a compiler gets wrong even with no plugin. */
function failsUntimed(way: string, code: string) {
  // An async generator's returned promise is awaited outside its `try`.
  if (way.endsWith("es2015") && /async function\*.*return slowly\(8\)/s.test(code)) return true;
  // It evaluates a class's keys before the `if` or the loop that the class stands in.
  if (way.startsWith("swc")) return code.includes("class extends");
  // For ES5, TypeScript cannot compile some labels, or a pause in the key of a method.
  if (!way.endsWith("es5")) return false;
  return /class extends|\[typeof/.test(code) || Boolean(parseSource(WAYS[way](code), "a.js").errors?.length);
}

/** Other work takes 1,000 ms at a time, so any of it that is in no pause shows. */
function expectLines(row, code: string, hits: Record<number, number>) {
  const { lines = [] } = row;
  const [runMs, pausedMs] = ["runMs", "pausedMs"].map((field) => sumOf(lines, (entry) => entry[field]));
  const { timedMs } = samplingOf(row);
  expect(timedMs - pausedMs, code).toBeLessThan(1000);
  if (!code.includes("@timed lines")) return;
  expect(runMs + pausedMs, code).toBeCloseTo(timedMs);
  if (!code.includes("every=2")) expect(runMs, code).toBeGreaterThanOrEqual(row.selfBusyMs);
  for (const [, offset] of code.matchAll(/hit\((\d+)\)/g)) {
    const entry = lines.find(({ line }) => line === row.line + Number(offset));
    expect(entry?.hits, `line ${offset} of ${code}`).toBe(hits[offset] ?? 0);
    expect(entry.runMs, `line ${offset} of ${code}`).toBeGreaterThanOrEqual(entry.hits);
  }
}

const KINDS: [string, Kind][] = [
  ["function", { async: false, generator: false }],
  ["/* with promises */ function", { async: false, generator: false, returnsPromises: true }],
  ["async function", { async: true, generator: false }],
  ["function*", { async: false, generator: true }],
  ["async function*", { async: true, generator: true }],
];

function kindTests(keyword: string, kind: Kind, ways: string[]) {
  const bodies = fc.sample(body(kind), { seed: SEED, numRuns: BODIES });
  const tags = ["", "lines", "capture", "every=2", "lines", "", "lines capture", "lines every=2"];
  const generated = bodies.map((each, index) => {
    const tag = tags[index % tags.length];
    return `/** @timed ${tag} */ ${keyword} f${index}(n) { ${index % 8 === 1 || index % 8 === 6 ? onLines(each) : each} }`;
  });
  const project = new Project({ "setup.cjs": SETUP });

  function run(functions: string[], compile: Compile, options?: object) {
    const main = `${compile([HELPERS, ...functions].join("\n"), options)}\n${DRIVER}\nawait driveAll([${functions.map((_, index) => `f${index}`)}], ${JSON.stringify(kind)});`;
    const { stdout, stderr } = project
      .write({ "main.mjs": main })
      .node(["--require", "./setup.cjs", "main.mjs"], { env: { TIMED: "json:t.json" } });
    expect(stderr).toBe("");
    return stdout;
  }

  test.each(ways)("%s", (way) => {
    const compile = WAYS[way];
    const functions = generated
      .slice(0, LATER_COMPILERS.includes(way) ? LOWERED_BODIES : BODIES)
      .map((code, index) => (failsUntimed(way, code) ? `/** @timed */ ${keyword} f${index}() {}` : code));
    const [plain, timed] = [undefined, {}].map((options) => {
      const printed = run(functions, compile, options);
      // Compiled to plain functions, `await` has its own ticks, and a class its own name.
      return JSON.parse(/es5|es2015/.test(way) ? printed.replace(/(?<=")\d+:|class_\d+|_class\d*/g, "") : printed);
    });
    expect(new Set(plain.outcomes.map(({ errors }) => errors)).size).toBe(4);

    const rows = new Map(project.rows("t.json").map((row) => [row.name, row]));
    for (const [index, code] of functions.entries()) {
      const { errors, workMs } = plain.outcomes[index];
      expect(timed.outcomes[index], code).toEqual(plain.outcomes[index]);
      expect(rows.get(`f${index}`), code).toMatchObject({ calls: 3, errors });
      if (!code.includes("every=2")) expect(rows.get(`f${index}`)?.selfBusyMs, code).toBe(workMs);
      expectLines(rows.get(`f${index}`), code, plain.outcomes[index].hits);
    }
    for (const [name, ms] of Object.entries(timed.helpedMs)) expect(rows.get(name)?.selfBusyMs, name).toBe(ms);
  });
}

export const ALL_WAYS = Object.keys(WAYS);

export function behaviourTests(ways: string[]) {
  describe.each(KINDS)("%s", (keyword, kind) => kindTests(keyword, kind, ways));
}
