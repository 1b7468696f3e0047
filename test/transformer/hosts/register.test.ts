import ts from "typescript";
import { expect, test } from "vitest";
import { Project } from "../../support/project.ts";
import { framesOf, REGISTER, registerTests, runWith, THROWER } from "./register-suite.ts";

registerTests(process.execPath, (files) => new Project(files));

test.each(["sourceMap", "inlineSourceMap"])("follows a compiled file's own %s", (option) => {
  const { outputText, sourceMapText = "" } = ts.transpileModule(`type Gone = 1;\n\n\n${THROWER}`, {
    fileName: "main.ts",
    compilerOptions: { [option]: true, target: ts.ScriptTarget.ES2022 },
  });
  const project = new Project({ "dist/main.js": outputText, "dist/main.js.map": sourceMapText });
  const { stderr, calls } = runWith(process.execPath, project, [...REGISTER, "dist/main.js"]);
  expect(calls).toEqual({ inner: 1, outer: 1 });
  expect(framesOf(stderr)).toEqual(["main.ts:5:26", "main.ts:7:25", "main.ts:8:1"]);
  expect(stderr).toContain(`${project.path("dist/main.ts")}:5:26`);
});

test("times a script with no extension", () => {
  const project = new Project({ tool: "#!/usr/bin/env node\n/** @timed */ function f() {}\nf();" });
  expect(runWith(process.execPath, project, [...REGISTER, "tool"]).calls).toEqual({ f: 1 });
});

test("says that code on the command line is not timed", () => {
  const { stderr } = new Project().node([...REGISTER, "-e", "/** @timed */ function f() {} f()"]);
  expect(stderr).toContain("code on the command line is not timed");
});

test("TIMED_BUILD=off leaves the program alone", () => {
  const project = new Project({ "main.cjs": THROWER });
  const off = runWith(process.execPath, project, [...REGISTER, "main.cjs"], { TIMED_BUILD: "off" });
  expect(off.rows).toEqual([]);
  expect(framesOf(off.stderr)).toEqual(["main.cjs:2:26", "main.cjs:4:25", "main.cjs:5:1"]);
});

test("under another require hook, the hook gets the timed text and the program gets the file", () => {
  const source = '/** @timed */ function f() {}\nf(); console.log(require("fs").readFileSync(__filename, "utf8"));';
  const project = new Project({
    "strip.cjs": `require.extensions[".ts"] = (module, file) =>
      module._compile(require("fs").readFileSync(file, "utf8").replace("/** @timed */", ""), file);`,
    "main.cjs": 'require("./strip.cjs"); require("./lib.ts");',
    "lib.ts": source,
  });
  const run = runWith(process.execPath, project, [...REGISTER, "main.cjs"]);
  expect(run).toMatchObject({ stdout: `${source}\n`, stderr: "", calls: { f: 1 } });
});
