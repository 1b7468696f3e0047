// Generated functions must give the same results and effects when they have stood down, and be counted exactly.
import fc from "fast-check";
import { expect, test } from "vitest";
import { isSampled } from "../../runtime/model/figures.ts";
import { Runner } from "../../test/cli/run-suite.ts";
import { body } from "../../test/properties/bodies.ts";
import { compileLater } from "../../test/support/compilers.ts";
import { Project } from "../../test/support/project.ts";

const ROUNDS = 400;
const bodies = fc.sample(body({ async: false, generator: false }), {
  seed: Number(process.env.SEED ?? 1),
  numRuns: 150,
});
const source = `${bodies.map((each, index) => `function f${index}(n) { ${each} }`).join("\n")}
  let k;
  export const functions = [${bodies.map((_, index) => `f${index}`)}];`;

const DRIVER = `let log;
  Symbol.dispose ??= Symbol.for("Symbol.dispose");
  const describe = (value) => typeof value === "function" ? "function " + value.name + value.length : JSON.stringify(value);
  const note = (value) => (log.push(describe(value)), value);
  function* closing(n) { try { yield 1; yield 2; } finally { note("closed"); if (n === 2) throw "from close"; } }
  function* steps() { yield 1; yield 2; }
  Object.assign(globalThis, { note, closing, steps, fail() { throw "failed"; }, handle: { [Symbol.dispose]: () => note("disposed") } });
  const { functions } = await import(process.argv[2]);
  const outcomes = functions.map((fn) => {
    const [logs, errors] = [new Set(), []];
    for (let call = 0; call < ${ROUNDS * 3}; call++) {
      log = [call % 3];
      try { note(fn(call % 3)); } catch (error) { errors.push(note(error)); }
      logs.add(log.join());
    }
    return { logs: [...logs], errors: errors.length };
  });
  console.log(JSON.stringify(outcomes));`;

test.each(["functions.mjs", "functions.mts"])("%s", (file) => {
  // Node 20 has no `using`.
  const lowered = compileLater("oxc-es2022", source, "functions.mjs");
  const runner = new Runner(
    new Project({ "driver.mts": DRIVER, "driver.mjs": DRIVER, [file]: lowered, "plain.mjs": lowered }),
  );
  const plain = JSON.parse(runner.project.node(["driver.mjs", "./plain.mjs"]).stdout);
  const timed = runner.measure(["--include", file, file.replace("functions", "driver"), "./functions.mjs"]);
  expect(timed.stderr).toBe("");
  const outcomes = JSON.parse(timed.stdout);
  const rows = new Map(runner.project.rows("out.json").map((row) => [row.name, row]));
  for (const [index, code] of bodies.entries()) {
    expect(outcomes[index], code).toEqual(plain[index]);
    expect(rows.get(`f${index}`), code).toMatchObject({ calls: ROUNDS * 3, errors: plain[index].errors });
  }
  expect([...rows.values()].filter((row) => isSampled(row) && row.errors > 0).length).toBeGreaterThan(10);
});
