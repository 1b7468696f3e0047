import { expect, test } from "vitest";
import type { Files } from "../../test/cli/build-suite.ts";
import { neighbourTests } from "../../test/cli/run-neighbours-suite.ts";
import { Runner } from "../../test/cli/run-suite.ts";
import { Project } from "../../test/support/project.ts";

const newRunner = (files: Files) => new Runner(new Project(files));

neighbourTests(newRunner);

test.each(["js", "ts"])("a .%s file past the size limit runs untimed, unless it is named or tagged", (extension) => {
  const large = (name: string, tag = "") =>
    `${tag} function ${name}() {}\n${name}();\n// ${"x".repeat(1_000_000)}\nmodule.exports = 1;`;
  const runner = newRunner({
    [`large.${extension}`]: large("large"),
    [`tagged.${extension}`]: large("tagged", "/** @timed */"),
    [`main.${extension}`]: 'function main() { require("./large"); require("./tagged"); }\nmain();',
  });
  const run = runner.measure([`main.${extension}`]);
  expect(run.calls).toEqual({ main: 1, tagged: 1 });
  expect(run.stderr).toBe(
    `ts-timed: large.${extension} is not timed: it has 1.1 MB, and the limit is 1 MB. To time it, name the file in --include\n`,
  );
  const named = runner.measure(["--include", `.,large.${extension}`, `main.${extension}`]);
  expect(named).toMatchObject({ stderr: "", calls: { main: 1, large: 1 } });
});

test("a file that would run a small heap out of memory runs untimed", () => {
  const runner = newRunner({ "main.cjs": `console.log([${"()=>1,".repeat(100_000)}].length);` });
  expect(runner.run(["--", "node", "--max-old-space-size=64", "main.cjs"])).toMatchObject({
    stdout: "100000\n",
    stderr: expect.stringContaining("main.cjs is not timed: the heap has too little room"),
  });
});

test("a program's own --permission is not taken for Node's", () => {
  const runner = newRunner({ "main.cjs": "function work() {}\nwork();" });
  const run = runner.measure(["--", "node", "--no-warnings", "main.cjs", "--permission"]);
  expect(run).toMatchObject({ stderr: "", calls: { work: 1 } });
});

test("a library that ts-timed uses too can be timed", () => {
  const runner = newRunner({ "main.cjs": 'require("picomatch")("*.js"); require("@babel/parser").parse("1");' });
  runner.measure(["--include", "node_modules/picomatch,node_modules/@babel/parser", "main.cjs"]);
  const libraries = runner.project.rows("out.json").map(({ file }) => /picomatch|@babel/.exec(file)?.[0]);
  expect(new Set(libraries)).toEqual(new Set(["picomatch", "@babel"]));
});
