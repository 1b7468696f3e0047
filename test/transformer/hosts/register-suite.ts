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

export function registerTests(node: string, newProject: (files: Files) => Project) {
  const run = (project: Project, args: string[], env = {}) => runWith(node, project, args, env);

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

  test("takes TIMED_INCLUDE, TIMED_EXCLUDE and TIMED_DEFAULTS", () => {
    const files = ["src/a.mjs", "src/b.cjs", "src/gen/c.mjs", "lib/d.cjs", "other/e.mjs"];
    const project = newProject({
      ...Object.fromEntries(files.map((file) => [file, tagged("f")])),
      "main.mjs": files.map((file) => `import "./${file}";`).join(""),
    });
    const env = { TIMED_INCLUDE: "src/**/*.{mjs,cjs}, lib", TIMED_EXCLUDE: "src/gen", TIMED_DEFAULTS: "label.app=x" };
    const { rows, stderr } = run(project, [...REGISTER, "main.mjs"], env);
    expect(stderr).toBe("");
    expect(rows.map(({ file, labels }) => `${file} ${labels.app}`).sort()).toEqual([
      "lib/d.cjs x",
      "src/a.mjs x",
      "src/b.cjs x",
    ]);
    expect(run(project, [...REGISTER, "main.mjs"], { TIMED_DEFAULTS: "evry=2" })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/in TIMED_DEFAULTS: .*`every`/),
    });
  });

  test("times a linked package that sees no ts-timed, or another copy, however it is loaded", () => {
    const project = newProject({});
    const linked = new Project(
      Object.fromEntries([
        ...["bare", "old #1"].flatMap((folder) =>
          ["imported.mjs", "imported.cjs", "required.mjs", "required.cjs"].map((file) => [
            `${folder}/${file}`,
            tagged("f"),
          ]),
        ),
        ["old #1/node_modules/ts-timed/package.json", { name: "ts-timed", exports: { "./runtime": "./runtime.js" } }],
        ["old #1/node_modules/ts-timed/runtime.js", ""],
      ]),
      { linkModules: false },
    );
    project.write({
      "main.cjs": `for (const folder of process.argv.slice(2)) for (const kind of ["mjs", "cjs"]) {
        require(folder + "/required." + kind);
        import(require("node:url").pathToFileURL(folder + "/imported." + kind));
      }`,
    });
    const { rows, ...rest } = run(project, [...REGISTER, "main.cjs", linked.path("bare"), linked.path("old #1")]);
    expect(rest).toMatchObject({ status: 0, stderr: "" });
    expect(rows).toHaveLength(8);
  });

  test("leaves a script that a later loader gives as text", () => {
    const project = newProject({
      "text-hooks.mjs": `export async function load(url, context, next) {
        if (context.importAttributes.type !== "source") return next(url, context);
        const { source } = await next(url, { ...context, format: "source" });
        return { format: "module", source: "export default " + JSON.stringify(String(source)) };
      }`,
      "text.mjs": 'import { register } from "node:module"; register("./text-hooks.mjs", import.meta.url);',
      "main.mjs": 'import text from "./shown.mjs" with { type: "source" }; process.stdout.write(text);',
      "shown.mjs": tagged("shown"),
    });
    const { stdout, stderr } = run(project, [...REGISTER, "--import", "./text.mjs", "main.mjs"]);
    expect(stdout, stderr).toBe(tagged("shown"));
    expect(stderr).not.toContain("ts-timed");
  });

  test("starts the debugger at exit only if a file may have passed by the hooks", () => {
    const project = newProject({
      "report.cjs": `process.reallyExit = () => console.log(process.moduleLoadList.includes("NativeModule inspector"));
        setImmediate(process.exit);`,
      "plain.mjs": `import "./lib.cjs"; import "./report.cjs";\n${tagged("plain")}`,
      "lib.cjs": tagged("lib"),
      "runner.cjs": `const filename = __dirname + "/lib.cjs";
        require("node:vm").runInThisContext(require("fs").readFileSync(filename, "utf8"), { filename });
        require("./report.cjs");`,
    });
    expect(run(project, [...REGISTER, "plain.mjs"])).toMatchObject({ stdout: "false\n", stderr: "" });
    expect(run(project, ["plain.mjs"], { NODE_OPTIONS: "--require=ts-timed/register" }).stdout).toBe("false\n");
    expect(run(project, [...REGISTER, "runner.cjs"])).toMatchObject({
      stdout: "true\n",
      stderr: expect.stringContaining("lib.cjs is not timed"),
    });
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
