import { describe, expect, test } from "vitest";
import { callsOf, Project } from "../support/project.ts";
import { basicTests, build, PROGRAM, plugin, rowsOf, tsc, tsconfig } from "./build-suite.ts";

basicTests((files) => new Project(files));

test("finds the tsconfig from a folder below it", () => {
  const project = new Project({ ...PROGRAM, "tsconfig.json": tsconfig() });
  expect(project.timed(["build"], { cwd: project.path("src") }).status).toBe(0);
  expect(callsOf(rowsOf(project))).toEqual({ main: 1, double: 2 });
});

test("an interrupted build leaves no state for the next one to trust", () => {
  const project = new Project({ ...PROGRAM, "tsconfig.json": tsconfig({ incremental: true }) });
  build(project);
  expect(project.exists("tsconfig.tsbuildinfo")).toBe(true);
  // As Ctrl-C does, this signals both processes, as soon as tsc has started.
  project.write({
    "interrupt.cjs": `if (process.argv[1].endsWith("tsc.js")) {
      for (const id of [process.ppid, process.pid]) process.kill(id, "SIGINT");
    }`,
  });
  const run = project.timed(["build"], { env: { NODE_OPTIONS: "--require ./interrupt.cjs" } });
  expect(run).toMatchObject({ signal: "SIGINT", stderr: "" });
  expect(project.exists("tsconfig.tsbuildinfo")).toBe(false);
});

test("times the scripts in an outFile", () => {
  const project = new Project({
    "tsconfig.json": tsconfig({ module: "none", outFile: "dist/all.js", ignoreDeprecations: "6.0" }),
    "src/a.ts": "/** @timed */ function a() {}",
    "src/b.ts": "/** @timed */ function b() { a(); }\nb();",
  });
  build(project);
  expect(callsOf(rowsOf(project, "dist/all.js"))).toEqual({ a: 1, b: 1 });
});

test.each([
  ["a faulty tsconfig", '{ "compilerOptions": { "targt": "es2022", "types": [], "lib": ["es5"] '],
  ["a missing reference", tsconfig({}, { references: [{ path: "gone" }] })],
  ["listEmittedFiles", tsconfig({ listEmittedFiles: true })],
])("prints what tsc prints for %s", (kind, config) => {
  const project = new Project({ ...PROGRAM, "tsconfig.json": config });
  const timed = project.timed(["build"]);
  expect(timed.stdout).not.toBe("");
  expect(timed).toEqual(kind.includes("reference") ? tsc(project, "-b") : tsc(project));
});

test("says that it cannot time a project with noEmit", () => {
  const project = new Project({ ...PROGRAM, "tsconfig.json": tsconfig({ noEmit: true }) });
  const stderr = expect.stringMatching(/sets noEmit, so this build cannot time src.main\.ts/);
  expect(project.timed(["build"])).toMatchObject({ status: 0, stderr });
});

test("refuses a project with another transformer, and writes nothing", () => {
  const project = new Project({ ...PROGRAM, "tsconfig.json": tsconfig({ plugins: [{ transform: "other" }] }) });
  const files = project.list();
  const stderr = expect.stringMatching(/tsconfig.json has the transformer "other".*`tspc`/);
  expect(project.timed(["build"])).toMatchObject({ status: 2, stdout: "", stderr });
  expect(project.list()).toEqual(files);
});

describe("exits with status 2", () => {
  const refusal = (message: string) => ({ status: 2, stdout: "", stderr: expect.stringContaining(message) });

  test.each([
    [[], "no tsconfig.json in"],
    [["-p"], "-p needs the path"],
    [["-p", "gone.json"], "gone.json: no such file"],
    [["-p", "."], "has no tsconfig.json"],
    [["--watch"], "no tsconfig.json in"],
    [["--outDri", "x"], "Unknown compiler option '--outDri'. Did you mean 'outDir'?"],
    [["-b", "gone"], "gone: no such file"],
    [["main.ts"], 'unexpected "main.ts"'],
  ])("for the arguments %j", (args, message) => {
    expect(new Project().timed(["build", ...args])).toMatchObject(refusal(message));
  });

  test("for a bad plugin option", () => {
    const project = new Project({ ...PROGRAM, "tsconfig.json": tsconfig(plugin({ atuo: "all" })) });
    expect(project.timed(["build"])).toMatchObject(refusal('tsconfig.json: unknown plugin option "atuo"'));
    expect(project.exists("dist")).toBe(false);
  });

  test("with no TypeScript", () => {
    const bare = new Project({ "tsconfig.json": {} }, { linkModules: false });
    expect(new Project().timed(["build"], { cwd: bare.root })).toMatchObject(refusal("TypeScript is not installed"));
  });
});

test("has its own help", () => {
  expect(new Project().timed(["build", "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("--project"),
  });
});
