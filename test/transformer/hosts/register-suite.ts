// What `ts-timed/register` does on every Node. `npm test` runs it on the current one, and `test:e2e` on the others.
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { callsOf, Project } from "../../support/project.ts";

type Files = Parameters<Project["write"]>[0];

export const REGISTER = ["--import", "ts-timed/register"];

/** Runs a program, and gives its rows too. */
export function runWith(node: string, project: Project, args: string[], env = {}) {
  project.write({ "timings.json": { functions: [] } });
  const run = project.exec(node, args, { env: { TIMED: "json:timings.json", ...env } });
  const rows = project.rows("timings.json");
  return { ...run, rows, calls: callsOf(rows) };
}

/** The line and column of each frame in the program's own files. */
export function framesOf(stack: string) {
  return [...stack.matchAll(/^ +at .*[/\\](main\.\w+:\d+:\d+)/gm)].map(([, place]) => place);
}

export const THROWER = `/** @timed */
function inner() { throw new Error("boom"); }
/** @timed */
const outer = () => 1 + inner();
outer();
`;

const tagged = (name: string) => `/** @timed */\nfunction ${name}() {}\n${name}();\n`;

export function registerTests(node: () => string, newProject: (files: Files) => Project) {
  const run = (project: Project, args: string[], env = {}) => runWith(node(), project, args, env);

  test.each(["--import", "--require"])("%s times ES modules and CommonJS, however they are loaded", (flag) => {
    const project = newProject({
      "main.mjs": `import { cache } from "./imported.cjs"; await import("./später 1.mjs?v=1"); console.log(cache);\n${tagged("main")}`,
      "imported.cjs": `require("./required.js"); require("./required.mjs"); require("./data.json");
        exports.cache = typeof require.cache;\n${tagged("imported")}`,
      "required.js": `#!/usr/bin/env node\n${tagged("required")}`,
      "required.mjs": tagged("requiredModule"),
      "später 1.mjs": `\uFEFF${tagged("later").replaceAll("\n", "\r\n")}`,
      "data.json": '{ "text": "/** @timed */" }',
    });
    const { rows, calls, ...rest } = run(project, [flag, "ts-timed/register", "main.mjs"]);
    expect(rest).toMatchObject({ status: 0, stdout: "object\n", stderr: "" });
    expect(calls).toEqual({ main: 1, imported: 1, required: 1, requiredModule: 1, later: 1 });
    expect(rows.find(({ name }) => name === "later")).toMatchObject({ file: "später 1.mjs", line: 2 });
  });

  test.each(["main.mjs", "main.cjs"])("a crash in %s shows the user's line, and each frame's place", (file) => {
    const project = newProject({ [file]: THROWER });
    const timed = run(project, [...REGISTER, file]);
    expect(timed).toMatchObject({ status: 1, calls: { inner: 1, outer: 1 } });
    expect(timed.stderr).toContain('\nfunction inner() { throw new Error("boom"); }\n');
    expect(framesOf(timed.stderr)).toEqual([`${file}:2:26`, `${file}:4:25`, `${file}:5:1`]);
  });

  test("TIMED_AUTO times a program with no tags, but not its dependencies, from a package installed elsewhere", () => {
    const register = pathToFileURL(newProject({}).path("node_modules/ts-timed/dist/register.js")).href;
    const files = {
      "main.mjs":
        'import lib from "./lib.cjs"; export function shown() {} function hidden() {} shown(hidden(lib.f()));',
      "lib.cjs": 'exports.f = function f() { require("dependency")(); };',
      "node_modules/dependency/index.js": "module.exports = function dependency() {};",
    };
    const project = new Project(files, { linkModules: false });
    const withAuto = (TIMED_AUTO: string) => run(project, ["--import", register, "main.mjs"], { TIMED_AUTO });
    expect(withAuto("all")).toMatchObject({ stderr: "", rows: { length: 3 }, calls: { hidden: 1 } });
    expect(withAuto("exported")).toMatchObject({ stderr: "", rows: { length: 2 }, calls: { shown: 1 } });
    expect(withAuto("yes")).toMatchObject({ status: 1, stderr: expect.stringContaining("TIMED_AUTO must be") });
  });

  test("times a worker thread", () => {
    const project = newProject({
      "main.cjs": 'new (require("node:worker_threads").Worker)("./worker.mjs");',
      "worker.mjs": tagged("inWorker"),
    });
    expect(run(project, [...REGISTER, "main.cjs"], { TIMED: "log" }).stderr).toMatch(/^[^\n]*inWorker took [^\n]*\n$/);
  });

  test("a bad tag stops the program, and a syntax error is Node's to report", () => {
    const project = newProject({
      "tag.mjs": "/** @timed evry=2 */ function f() {}",
      "syntax.cjs": "/** @timed */ function f( {",
    });
    const stopped = (pattern: RegExp) => ({ status: 1, stderr: expect.stringMatching(pattern) });
    expect(run(project, [...REGISTER, "tag.mjs"])).toMatchObject(stopped(/tag\.mjs:1:12: .*`every`\?/));
    expect(run(project, [...REGISTER, "syntax.cjs"])).toMatchObject(stopped(/is not timed: line 1.*SyntaxError/s));
  });

  test("names each tagged file that ran untimed", () => {
    const project = newProject({
      "early.mjs": tagged("early"),
      "main.cjs": 'require("./outer.mjs");',
      "outer.mjs": 'import "./nested.mjs";',
      "nested.mjs": tagged("nested"),
    });
    const { stderr, calls, status } = run(project, ["--import", "./early.mjs", ...REGISTER, "main.cjs"]);
    const named = [...stderr.matchAll(/^ts-timed: (\w+)\.mjs is not timed/gm)].map(([, name]) => name);
    expect(status).toBe(0);
    expect(named).toContain("early");
    expect([...named, ...Object.keys(calls)].sort()).toEqual(["early", "nested"]);
  });
}
