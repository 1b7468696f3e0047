// `timed run` beside the real loaders and package managers.
import fs from "node:fs";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { type Files, tsconfig } from "../test/cli/build-suite.ts";
import { Runner } from "../test/cli/run-suite.ts";
import { callsOf, Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

let installed: Project;
beforeAll(() => {
  installed = installProject("neighbours");
});

const WORK = "function work() {}\nwork();\n";
const STRICT = tsconfig({ lib: ["es2022"], rootDir: undefined, outDir: undefined }, { include: undefined });

describe.each(["20", "22", "24", "26"])("Node %s", (version) => {
  const node = inject("nodes")[version];
  // One Node for each kind of hook.
  const isSlowCaseRun = version === "20" || version === "26";

  function newRunner(files: Files) {
    const project = new Project(files, { linkModules: false });
    fs.symlinkSync(installed.path("node_modules"), project.path("node_modules"), "junction");
    return new Runner(project, node);
  }

  test.each([
    ["main.mjs", "--import=./tracing.mjs"],
    ["main.cjs", "--import=./tracing.mjs"],
    ["main.mjs", "--loader=import-in-the-middle/hook.mjs"],
  ])("import-in-the-middle still hooks %s, by %s", (main, flag) => {
    const runner = newRunner({
      "tracing.mjs":
        'import { register } from "node:module"; register("import-in-the-middle/hook.mjs", import.meta.url);',
      "agent.mjs": `import { Hook } from "import-in-the-middle";
        new Hook((all, name) => { if (name.endsWith("lib.mjs")) all.word = "hooked"; });`,
      "lib.mjs": 'export const word = "plain"; export function lib() {}',
      "old.cjs": "exports.old = function old() { return typeof require.cache; };",
      [main]: `${WORK}Promise.all([import("./lib.mjs"), import("./old.cjs")]).then(([{ lib, word }, { old }]) => {
        lib(); console.log(word, old()); });`,
    });
    const run = runner.measure(["--", "node", "--no-warnings", flag, "--import", "./agent.mjs", main]);
    expect(run).toMatchObject({ stdout: "hooked object\n", stderr: "", calls: { work: 1, lib: 1, old: 1 } });
  });

  test.runIf(isSlowCaseRun).each([
    ["commonjs", ["node_modules/.bin/ts-node"]],
    ["commonjs", ["node", "-r", "ts-node/register"]],
    ["commonjs", ["node", "-r", "ts-node/register/transpile-only"]],
    ["module", ["node", "--no-warnings", "--loader", "ts-node/esm"]],
  ])("ts-node checks the user's own types, in a package of type %s, as %j", (type, command) => {
    const runner = newRunner({
      "package.json": { type },
      "tsconfig.json": STRICT,
      "lib.ts": "export function list() { return [2, 5]; }",
      "main.ts": `import { list } from "./lib${type === "module" ? ".js" : ""}";
        function total(): number { return list().reduce((sum, n) => sum + n); }\ndeclare const console: { log(total: number): void }; console.log(total());`,
      "wrong.ts": 'function wrong(): number { return "text"; }\nwrong();',
    });
    const run = runner.measure(["--", ...command, "main.ts"]);
    expect(run).toMatchObject({ stdout: "7\n", stderr: "", calls: { total: 1, list: 1 } });
    if (command.length === 1) expect(runner.run(["--", ...command, "wrong.ts"]).stderr).toMatch(/\(1,28\).*TS2322/);
  });

  test.runIf(version === "24")(
    "with tsx installed too, a project that tsc builds is compiled by it, and one that it only checks by tsx",
    () => {
      const main = `class Box { unset?: 1; size() {} }\nnew Box().size(); console.log(process.execArgv.join().includes("tsx"));`;
      for (const noEmit of [false, true]) {
        const runner = newRunner({ "tsconfig.json": { compilerOptions: { noEmit } }, "main.ts": main });
        expect(runner.measure(["main.ts"])).toMatchObject({ stdout: `${noEmit}\n`, calls: { "Box.size": 1 } });
      }
    },
  );

  test.runIf(isSlowCaseRun).each(["commonjs", "module"])(
    "source-map-support finds the line, in a %s package",
    (type) => {
      const runner = newRunner({
        "package.json": { type },
        "tsconfig.json": STRICT,
        "main.ts": `import "source-map-support/register.js";\nfunction where() { return new Error().stack; }\nconsole.log(where());`,
      });
      expect(runner.measure(["main.ts"]).stdout).toMatch(/at where .*main\.ts:2:27\)\n.*main\.ts:3:13/);
    },
  );

  test("a busy program under tsx gives its report on Ctrl-C", async () => {
    const runner = newRunner({ "main.ts": `${WORK}require("fs").writeSync(1, "ready"); for (;;);` });
    const { pid, ended } = await runner.start(["--", "node_modules/.bin/tsx", "main.ts"]);
    // tsx sends SIGKILL 60 ms after Ctrl-C, which on a busy machine may cost the last two seconds.
    await new Promise((resolve) => setTimeout(resolve, 2000));
    process.kill(-pid, "SIGINT");
    await ended();
    expect(runner.calls()).toEqual({ work: 1 });
  });

  test.runIf(isSlowCaseRun)("runs under Yarn's Plug'n'Play", () => {
    const from = (name: string) => `file:${installed.path(`node_modules/${name}`)}`;
    const names = ["ts-timed", "@babel/parser", "@babel/types", "@babel/helper-string-parser"];
    const resolutions = Object.fromEntries(
      [...names, "@babel/helper-validator-identifier", "picomatch", "typescript"]
        .concat(fs.readdirSync(installed.path("node_modules/@jridgewell")).map((name) => `@jridgewell/${name}`))
        .map((name) => [name, from(name)]),
    );
    const project = new Project(
      {
        "package.json": {
          scripts: { start: "node main.cjs" },
          dependencies: { "ts-timed": from("ts-timed"), typescript: from("typescript"), picomatch: from("picomatch") },
          resolutions,
        },
        "yarn.lock": "",
        ".yarnrc.yml": `enableNetwork: false\nenableGlobalCache: false\nenableTelemetry: false\nenableImmutableInstalls: false
globalFolder: ./.yarn/global\npnpEnableEsmLoader: true\n`,
        "main.cjs": `/** @timed */ ${WORK}console.log(typeof require("picomatch"));`,
        "main.mjs": `import match from "picomatch";\n/** @timed */ ${WORK}console.log(typeof match);`,
        "main.ts": `const match = require("picomatch");\n${WORK}console.log(typeof match as string);`,
      },
      { linkModules: false },
    );
    const { env } = new Runner(project, node);
    const yarn = (args: string, more = {}) =>
      project.exec(node, [installed.path("node_modules/.bin/yarn"), ...args.split(" ")], { env: { ...env, ...more } });
    expect(yarn("install")).toMatchObject({ status: 0 });
    for (const command of [
      ...["main.cjs", "main.mjs", "main.ts", "-- yarn start"].map((program) => `timed run --out out.json ${program}`),
      "node -r ts-timed/register main.cjs",
      "node --import ts-timed/register main.mjs",
    ]) {
      fs.rmSync(project.path("out.json"), { force: true });
      const run = yarn(command, command.startsWith("node") ? { TIMED: "json:out.json" } : {});
      expect(run, command).toMatchObject({ status: 0, stdout: "function\n" });
      expect(callsOf(project.rows("out.json")), command + run.stderr).toEqual({ work: 1 });
    }
  });
});
