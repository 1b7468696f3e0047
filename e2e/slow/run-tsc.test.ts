import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import type { Files } from "../../test/cli/build-suite.ts";
import { ownLoaderTests, Runner, typeScriptTests } from "../../test/cli/run-suite.ts";
import { ALL_SETUPS, differentialTests, projectTests } from "../../test/cli/run-tsc-suite.ts";
import { CHECKOUT, Project } from "../../test/support/project.ts";

/** With a `node_modules` of its own, since the tests write packages there. */
function newRunner(files: Files) {
  const project = new Project(files, { linkModules: false });
  fs.mkdirSync(project.path("node_modules"));
  for (const name of ["ts-timed", "typescript"]) {
    fs.symlinkSync(path.join(CHECKOUT, "node_modules", name), project.path(`node_modules/${name}`), "junction");
  }
  return new Runner(project);
}

typeScriptTests(newRunner);
ownLoaderTests(newRunner);
differentialTests(newRunner, ALL_SETUPS);
projectTests(newRunner);

test("with no tsconfig, `import = require` and `export =` work", () => {
  const runner = newRunner({
    "one.ts": 'export = require("./two.cjs").two - 1;',
    "two.cts": "export const two = 2;",
    "main.ts": 'import one = require("./one"); (function show() { console.log(one); })();',
  });
  expect(runner.measure(["main.ts"])).toMatchObject({ stdout: "1\n", calls: { show: 1 } });
});

test("the output of a referenced project that has not been built leads to its source", () => {
  const compilerOptions = { module: "commonjs", lib: ["es5"], composite: true, outDir: "dist", rootDir: "src" };
  const runner = newRunner({
    "lib/tsconfig.json": { compilerOptions },
    "lib/src/index.ts": "export function one() { return 1; }",
    "app/tsconfig.json": { compilerOptions, references: [{ path: "../lib" }] },
    "app/src/main.ts": 'import { one } from "../../lib/dist"; console.log(one());',
  });
  expect(runner.measure(["app/src/main.ts"])).toMatchObject({ stdout: "1\n", calls: { one: 1 } });
});

test("a Ctrl-C that the program handles does not end a compilation", async () => {
  const runner = newRunner({
    "late.ts": 'console.log("loaded" as string);',
    "main.ts": `process.on("SIGINT", () => console.log("handled")); setTimeout(Date, 10);
      require("fs").writeSync(1, "ready\\n"); require("./" + "late");`,
  });
  const { pid, ended } = await runner.start(["main.ts"]);
  process.kill(-pid, "SIGINT");
  const { status, stdout } = await ended();
  expect([status, stdout.split("\n").sort()]).toEqual([0, ["", "handled", "loaded", "ready"]]);
});
