// Generated functions must give the same results and effects, in the same microtasks, plain and through each front end.
import fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";
import { parseSource } from "../../transformer/text/parse.ts";
import { FRONT_ENDS, frontEnds, transpile } from "../support/front-ends.ts";
import { Project } from "../support/project.ts";
import { body, type Kind } from "./bodies.ts";

const SEED = Number(process.env.SEED ?? 1);
const BODIES = 150;

const DRIVER = `
  let log, ticks, k;
  const describe = (value) => typeof value === "function" ? "function " + value.name + value.length : JSON.stringify(value);
  function note(value) { log.push(ticks + ":" + describe(value)); return value; }
  function fail() { throw "failed"; }
  async function slowly(value) { await 0; await 0; return value; }
  function* closing(n) { try { yield 1; yield 2; } finally { note("closed"); if (n === 2) throw "from close"; } }
  process.on("unhandledRejection", (reason) => log.push("unhandled " + reason));
  async function drive(fn, n, { async, generator }) {
    let result = fn(n);
    if (!generator) return note(async ? await result : result);
    // With n at 1 the consumer closes the generator early, and at 2 it throws into it.
    for (let step = 0, method = "next"; ; method = ++step === 1 ? ["next", "return", "throw"][n] : "next") {
      const next = async ? await result[method]("sent") : result[method]("sent");
      note(next.value);
      if (next.done) return;
    }
  }
  export async function driveAll(functions, kind) {
    const all = [];
    for (const fn of functions) {
      const outcome = { logs: [], errors: 0 };
      for (const n of [0, 1, 2]) {
        outcome.logs.push((log = []));
        ticks = 0;
        const counting = (async () => { while (ticks++ < 300) await 0; })();
        await drive(fn, n, kind).catch((error) => { outcome.errors++; note(["threw", error]); });
        await counting;
        await new Promise(setImmediate);
      }
      all.push(outcome);
    }
    console.log(JSON.stringify(all));
  }`;

function toEs5(code: string, options?: object) {
  return transpile(`${code}\nexport {};`, "main.ts", options, {
    target: ts.ScriptTarget.ES5,
    downlevelIteration: true,
  });
}

const KINDS: [string, Kind][] = [
  ["function", { async: false, generator: false }],
  ["async function", { async: true, generator: false }],
  ["function*", { async: false, generator: true }],
  ["async function*", { async: true, generator: true }],
];

test.each(KINDS)("%s", (keyword, kind) => {
  const bodies = fc.sample(body(kind), { seed: SEED, numRuns: BODIES });
  const tags = ["@timed", "@timed", "@timed capture", "@timed every=2"];
  const functions = bodies.map((each, index) => `/** ${tags[index % 4]} */ ${keyword} f${index}(n) { ${each} }`);
  const withDriver = (code: string) => `${code}\n${DRIVER}
    await driveAll([${bodies.map((_, index) => `f${index}`)}], ${JSON.stringify(kind)});`;
  const program = withDriver(functions.join("\n"));
  const project = new Project();
  const outcomesOf = (code: string) => {
    const { stdout, stderr } = project
      .write({ "main.mjs": code })
      .node(["main.mjs"], { env: { TIMED: "json:t.json" } });
    expect(stderr).toBe("");
    return JSON.parse(stdout);
  };

  const expectSame = (way: string, plain, timed) => {
    for (const [index, row] of project.rows("t.json").entries()) {
      const about = `${way}: ${functions[index]}`;
      expect(timed[index], about).toEqual(plain[index]);
      expect(row, about).toMatchObject({ name: `f${index}`, calls: 3, errors: plain[index].errors });
    }
    expect(project.rows("t.json")).toHaveLength(BODIES);
  };

  const plain = outcomesOf(program);
  expect(new Set(plain.map(({ errors }) => errors)).size).toBe(4);
  for (const frontEnd of FRONT_ENDS)
    expectSame(frontEnd, plain, outcomesOf(frontEnds[frontEnd](program, "main.mjs", {})));

  // For ES5, TypeScript has its own ticks and class names, and cannot compile some labels even with no plugin.
  const compilable = functions.map((code, index) =>
    parseSource(toEs5(code), "a.js").errors?.length ? `/** @timed */ ${keyword} f${index}() {}` : code,
  );
  const forEs5 = (options?: object) => {
    const outcomes = outcomesOf(withDriver(toEs5(compilable.join("\n"), options)));
    return JSON.parse(JSON.stringify(outcomes).replace(/(?<=")\d+:|class_\d+/g, ""));
  };
  expectSame("ES5", forEs5(), forEs5({}));
});
