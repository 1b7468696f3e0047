// What each bundler's plugin has to learn from its host: what a file is, where the runtime is, and what is cached.
import { fork } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import type { Readable } from "node:stream";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { cleanEnv, Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";

withoutOptimizer();

const WEBPACKS = ["webpack", "rspack", "loader", "rspack+loader"];
const TOOLS = ["esbuild", "rollup", "rolldown", "vite", ...WEBPACKS];

let installed: Project;
beforeAll(() => {
  installed = installProject("bundlers");
});

interface Job {
  files?: Parameters<Project["write"]>[0];
  project?: Project;
  /** A folder of the project. */
  root?: string;
  entry?: string;
  options?: object | null;
  /** As source text. It may use `require`, and `last` for the result of the job before. */
  config?: string;
}

function newProject(files: Job["files"], root = ".") {
  const project = new Project(files, { linkModules: false }).write({ [`${root}/.keep`]: "" });
  fs.symlinkSync(installed.path("node_modules"), project.path(`${root}/node_modules`), "junction");
  return project;
}

/** A process that builds jobs with one tool. It must print nothing, and end by itself when it is left alone. */
function startBuilder(env = {}) {
  const child = fork("jobs.mjs", {
    cwd: installed.root,
    env: cleanEnv({ NO_COLOR: "1", ...env }),
    execArgv: [],
    silent: true,
  });
  let stderr = "";
  child.stdout?.resume();
  child.stderr?.on("data", (text) => (stderr += text));
  const ended = Promise.all([once(child, "exit"), once(child.stderr as Readable, "close")]).then(([[status]]) => ({
    status,
    stderr,
  }));
  return {
    async build(tool: string, jobs: object[]): Promise<{ warnings: string[]; error?: string }[]> {
      child.send({ tool, jobs });
      const answer = await Promise.race([once(child, "message"), ended]);
      if (!Array.isArray(answer)) throw new Error(`The builder ended:\n${stderr}`);
      return answer[0];
    },
    async stop() {
      if (child.connected) child.disconnect();
      expect(await ended).toEqual({ status: 0, stderr: "" });
    },
  };
}

/** A tool takes longer to load than to build, so its tests share a process. */
const builders: Record<string, ReturnType<typeof startBuilder>> = {};
afterAll(() => Promise.all(Object.values(builders).map((builder) => builder.stop())));

/** Builds all jobs, and runs each. `timed` has the names of the rows. With an `env`, the build has a new process. */
async function bundle(tool: string, jobs: Job[], env?: object) {
  const projects = jobs.map(({ project, files, root }) => project ?? newProject(files, root));
  builders[tool] ??= startBuilder();
  const builder = env ? startBuilder(env) : builders[tool];
  const results = await builder.build(
    tool,
    jobs.map(({ root = ".", entry, options, config }, index) => ({
      root: projects[index].path(root),
      entry,
      options,
      config,
    })),
  );
  if (env) await builder.stop();
  return results.map((result, index) => {
    const project = projects[index].write({ "timings.json": { functions: [] } });
    const file = `${jobs[index].root ?? "."}/out/main.${WEBPACKS.includes(tool) ? "cjs" : "mjs"}`;
    const { stdout, stderr } = project.node(["--enable-source-maps", file], { env: { TIMED: "json:timings.json" } });
    const timed = project.rows("timings.json").map(({ name }) => name);
    const code = result.error ? "" : project.read(file);
    return { error: undefined, ...result, stdout, stderr, timed: timed.sort(), code };
  });
}

const F = "/** @timed */\nfunction f() { return 1; }\n";
const RAN = { error: undefined, warnings: [], stdout: "1\n", stderr: "", timed: ["f"] };
const PRINTS_F = `${F}console.log(f());`;
const AS_DEFAULT = 'import lib from "./lib.js"; console.log(lib.f());';
const COMMONJS = [
  "module.exports = { f };",
  "Object.assign(module.exports, { f });",
  'Object.defineProperty(exports, "f", { value: f, enumerable: true });',
  "var api = exports; api.f = f;",
  '(function (exports) { exports.f = f; })(typeof exports === "object" ? exports : (this.lib = {}));',
].map((tail) => ({ "main.js": AS_DEFAULT, "lib.js": F + tail }));
const EITHER = `${F}if (typeof module !== "undefined") module.exports = { f }; console.log(f());`;
const SWC_TS =
  '{ test: /\\.ts$/, loader: "swc-loader", options: { jsc: { target: "es2022", parser: { syntax: "typescript", decorators: true } } } }';

describe.each(TOOLS)("%s", (tool) => {
  const isWebpack = WEBPACKS.includes(tool);
  const pick = (configs: Record<string, string>) => configs[isWebpack ? "webpack" : tool];

  test("brings the runtime into scripts, CommonJS and UMD, whether it is bundled or not", async () => {
    const commonJs = 'plugins: [require("@rollup/plugin-commonjs")()]';
    const external = pick({
      esbuild: '{ packages: "external" }',
      rollup: `{ ${commonJs}, external: ["ts-timed/runtime"] }`,
      rolldown: '{ external: ["ts-timed/runtime"], platform: "neutral" }',
      vite: '{ external: ["ts-timed/runtime"] }',
      webpack: '{ externals: { "ts-timed/runtime": "commonjs ts-timed/runtime" } }',
    });
    const programs = [
      ...COMMONJS,
      { "main.js": PRINTS_F },
      { "main.js": PRINTS_F, "package.json": { type: "commonjs" } },
      { "main.js": `const module = {}; ${PRINTS_F}` },
      { "main.js": EITHER },
      { "main.js": EITHER, "package.json": { type: "module" } },
      { "main.js": AS_DEFAULT.replace(".js", ".cjs"), "lib.cjs": `${F}exports.f = f; if (f) return;` },
    ];
    const configs = [tool === "rollup" ? `{ ${commonJs} }` : "{}", external];
    const results = await bundle(
      tool,
      configs.flatMap((config) => programs.map((files) => ({ files, config }))),
    );
    // Some warn of `module` in an ES module, as they do with no plugin.
    const { warnings: _, ...ran } = RAN;
    expect(results.map(({ code, warnings, ...rest }) => rest)).toEqual(results.map(() => ran));
  });

  test("under `auto`, brings it into a script with no tag", async () => {
    const files = { "main.js": "function f() { return 1; } console.log(f());" };
    expect(await bundle(tool, [{ files, options: { auto: "all" } }])).toMatchObject([RAN]);
  });

  test("times a linked package that sees no ts-timed, or another copy", async () => {
    const files = {
      "app/main.js": 'import { f } from "../ui/index.js"; import "../ui/old.cjs"; console.log(f());',
      "ui/index.js": `${F}export { f };`,
      "ui/old.cjs": "/** @timed */ function g() {} g();",
    };
    const withOther = {
      ...files,
      "ui/node_modules/ts-timed/package.json": { name: "ts-timed", exports: { "./runtime": "./runtime.js" } },
      "ui/node_modules/ts-timed/runtime.js": "exports.other = true;",
    };
    // In the last, only the config's own folder sees the package.
    const project = new Project(files, { linkModules: false });
    const bundled = tool === "vite" ? { project, config: "{ external: () => false }" } : { project };
    const results = await bundle(
      tool,
      [{ files }, { files: withOther }, bundled].map((job) => ({ ...job, root: "app" })),
    );
    expect(results).toMatchObject(results.map(() => ({ ...RAN, timed: ["f", "g"] })));
  });

  test.skipIf(tool === "vite")("gives a linked package the browser's runtime in a build for the browser", async () => {
    const files = { "app/main.js": 'import "../ui/index.js";', "ui/index.js": `${PRINTS_F} export {};` };
    const config = pick({
      esbuild: '{ platform: "browser" }',
      rollup: '{ plugins: [require("@rollup/plugin-node-resolve")({ browser: true })] }',
      rolldown: '{ platform: "browser" }',
      webpack: '{ target: "web" }',
    });
    const [{ code }] = await bundle(tool, [{ files, root: "app", config }]);
    expect(code).toContain("tsTimed");
    expect(code).not.toContain("getBuiltinModule");
  });

  test("leaves a script that is loaded as text", async () => {
    const stringify =
      "{ plugins: [{ name: 'string', transform: (code, id) => id.endsWith('.text.js') ? { code: 'export default ' + JSON.stringify(code), map: null } : null }] }";
    const configs = isWebpack
      ? ['type: "asset/source"', 'loader: "raw-loader"'].map(
          (use) => `{ module: { rules: [{ test: /text.js$/, ${use} }] } }`,
        )
      : {
          esbuild: ['{ loader: { ".text.js": "text" } }'],
          rollup: [stringify],
          rolldown: [stringify, '{ moduleTypes: { ".text.js": "text" } }'],
          vite: [stringify, '{ moduleTypes: { ".text.js": "text" } }'],
        }[tool];
    const files = { "main.js": 'import text from "./a.text.js"; console.log(text);', "a.text.js": F };
    const results = await bundle(tool, configs?.map((config) => ({ files, config })) ?? []);
    expect(results).toMatchObject(results.map(() => ({ ...RAN, stdout: `${F}\n`, timed: [] })));
  });

  test.skipIf(tool === "vite")("reads a file in the language that the build gives it", async () => {
    const as = (extension: string, language: string) =>
      pick({
        esbuild: `{ loader: { ".${extension}": "${language}" }, jsxFactory: "h" }`,
        rollup: `{ plugins: [require("rollup-plugin-esbuild").default({ loaders: { ".${extension}": "${language}" }, jsxFactory: "h" })] }`,
        rolldown: `{ moduleTypes: { ".${extension}": "${language}" }, transform: { jsx: { runtime: "classic", pragma: "h" } } }`,
        webpack: `{ module: { rules: [{ test: /main/, loader: "swc-loader", options: { jsc: { parser: { syntax: "typescript", tsx: true }, transform: { react: { pragma: "h" } } } } }] } }`,
      });
    const tsx = "const h = () => 1;\n/** @timed */\nfunction f(): number { return <b>it's</b>; }\nconsole.log(f());";
    const [ts, js, es6] = await bundle(tool, [
      { files: { "main.ts": tsx }, entry: "main.ts", config: as("ts", "tsx") },
      { files: { "main.js": tsx }, config: as("js", "tsx") },
      { files: { "main.es6": PRINTS_F }, entry: "main.es6", config: as("es6", "js") },
    ]);
    expect(js).toMatchObject(RAN);
    if (!isWebpack) expect(ts).toMatchObject(RAN); // swc takes no JSX in a .ts file.
    const isOutOfReach = ["rollup", "webpack", "rspack"].includes(tool);
    const warned = { ...RAN, timed: [], warnings: [expect.stringContaining("main.es6: @timed has no effect")] };
    expect(es6).toMatchObject(isOutOfReach ? warned : RAN);
  });

  test("gives the frames that it gives untimed, for a compiled file with a map of its own", async () => {
    const source =
      'type Gone = 1;\n\n/** @timed */\nexport const f = (n: number) => { throw new Error("x" + n); };\nf(1);';
    const compiled = (option: string) => {
      const compilerOptions = { [option]: true, inlineSources: true, target: ts.ScriptTarget.ES2022 };
      const { outputText, sourceMapText = "" } = ts.transpileModule(source, { fileName: "main.ts", compilerOptions });
      return { "main.js": outputText, "main.js.map": sourceMapText };
    };
    const rules = ['enforce: "pre", loader: "source-map-loader"', 'loader: "babel-loader"', 'loader: "swc-loader"'];
    const configs = [
      "{}",
      ...(isWebpack ? rules : []).map((use) => `{ module: { rules: [{ test: /main/, ${use} }] } }`),
    ];
    const jobs = configs.flatMap((config) =>
      ["sourceMap", "inlineSourceMap"].map((each) => ({ files: compiled(each), config })),
    );
    const timed = await bundle(tool, jobs);
    const plain = await bundle(
      tool,
      jobs.map((job) => ({ ...job, options: null })),
    );
    const frame = ({ stderr }: { stderr: string }) => /at .*?(main\.\w+:\d+:\d+)/.exec(stderr)?.[1];
    expect(timed.map((each) => each.timed)).toEqual(jobs.map(() => ["f"]));
    // With no loader, webpack's own columns are rough.
    const exactness = (place = "") => (isWebpack ? place.replace(/(\.js:\d+):\d+/, "$1") : place);
    expect(timed.map(frame).map(exactness)).toEqual(plain.map(frame).map(exactness));
    if (isWebpack || tool === "esbuild") expect(timed.map(frame)).toContain("main.ts:4:41");
  });

  test("under `auto`, builds a file that it cannot parse untimed, unless it has a tag", async () => {
    const odd = "const sealed = (x: any) => x;\nexport default @sealed abstract class Shape { area() {} }";
    const config = pick({
      esbuild: '{ target: "es2022" }',
      rollup: '{ plugins: [require("rollup-plugin-esbuild").default({ target: "es2022" })] }',
      rolldown: "{ transform: { decorator: { legacy: true } } }",
      vite: "{ transform: { decorator: { legacy: true } } }",
      webpack: `{ module: { rules: [${SWC_TS}] } }`,
    });
    const main = 'import "./odd.ts"; function f() { return 1; } console.log(f());';
    const [untagged, tagged] = await bundle(
      tool,
      [odd, `${odd}\n${F}`].map((text) => ({
        files: { "main.js": main, "odd.ts": text },
        options: { auto: "all" },
        config,
      })),
    );
    expect(untagged).toMatchObject({ ...RAN, warnings: [expect.stringMatching(/odd\.ts:2:\d+: .*built untimed/)] });
    expect(tagged.error).toContain("ts-timed cannot parse this file");
  });

  test("warns of an `include` that matches no file", async () => {
    const files = { "main.js": 'import "./src/[id]/a.js";', "src/[id]/a.js": PRINTS_F, "lib/b.js": F };
    const lists = [["src/[id]", "lib", "src/**/*.tsx"], ["src", "scr"], ["scr"], ["lib"]];
    const [right, oneWrong, wrong, unused] = await bundle(
      tool,
      lists.map((include) => ({ files, options: { include } })),
    );
    const naming = (text: string) => [expect.stringContaining(`\`include\` has "${text}", which matched no file`)];
    expect(right).toMatchObject(RAN);
    expect(oneWrong).toMatchObject({ ...RAN, warnings: naming("scr") });
    expect(wrong.warnings).toEqual(naming("scr"));
    // A loader is not told when the build ends.
    expect(unused.warnings).toEqual(tool.endsWith("loader") ? [] : naming("lib"));
  });

  test.runIf(isWebpack)("a cache on disk follows TIMED_BUILD and the options", async () => {
    const project = newProject({
      "main.js": 'require("./lib.js"); function g() {} g();',
      "lib.js": `${PRINTS_F} function h() {} h();`,
    });
    const cache = tool.startsWith("rspack")
      ? { type: "persistent", storage: { type: "filesystem", directory: project.path(".cache") } }
      : { type: "filesystem", cacheDirectory: project.path(".cache") };
    // webpack does not trust a file that has only just been written.
    for (const file of ["main.js", "lib.js"]) fs.utimesSync(project.path(file), 1e9, 1e9);
    const timedWith = async (TIMED_BUILD: string, options = {}) =>
      (await bundle(tool, [{ project, options, config: JSON.stringify({ cache }) }], { TIMED_BUILD }))[0].timed;
    for (const word of ["off", "on", "off", "on"])
      expect(await timedWith(word), word).toEqual(word === "on" ? ["f"] : []);
    expect(await timedWith("on", { auto: "all" })).toEqual(tool === "rspack+loader" ? ["f", "h"] : ["f", "g", "h"]);
    expect(project.list(".cache")).not.toEqual([]);
  });
});

test("Rolldown leaves a plain `require` where a pattern makes all of ts-timed external", async () => {
  const [{ code }] = await bundle("rolldown", [
    { files: COMMONJS[0], config: '{ platform: "neutral", external: /ts-timed/ }' },
  ]);
  expect(code).toContain('require("ts-timed/runtime")');
});

test("Vite's styles are no scripts", async () => {
  const files = { "main.js": `import "./a.css"; ${PRINTS_F}`, "a.css": "/** @timed */ p { color: red }" };
  expect(await bundle("vite", [{ files, options: { auto: "all" } }])).toMatchObject([RAN]);
});

test.each(["esbuild", "rolldown"])("in %s, a dependency keeps the runtime that it was built for", async (tool) => {
  const files = {
    "app/main.js": `import "../node_modules/built/index.js"; ${PRINTS_F}`,
    "node_modules/built/index.js": 'import { later } from "ts-timed/runtime"; later();',
    "node_modules/ts-timed/package.json": { name: "ts-timed", exports: { "./runtime": "./runtime.mjs" } },
    "node_modules/ts-timed/runtime.mjs": "export function later() {}",
  };
  expect(await bundle(tool, [{ files, root: "app" }])).toMatchObject([RAN]);
});

test("Rollup's cache follows the options", async () => {
  const files = { "main.js": `${PRINTS_F} function g() {} g();` };
  const project = newProject(files);
  const after = async (...lists: object[]) =>
    (
      await bundle(
        "rollup",
        lists.map((options) => ({ project, options, config: "{ cache: last?.cache }" })),
      )
    )[0].timed;
  expect(await after({}, {})).toEqual(["f"]);
  expect(await after({}, { auto: "all" })).toEqual(["f", "g"]);
  expect(await after({}, { enabled: false })).toEqual([]);
});

test("webpack's cache still serves the loader's files while nothing changes", async () => {
  const project = newProject({ "main.js": 'require("./lib.js");', "lib.js": PRINTS_F });
  for (const file of ["main.js", "lib.js"]) fs.utimesSync(project.path(file), 1e9, 1e9);
  const cache = JSON.stringify({ type: "filesystem", cacheDirectory: project.path(".cache") });
  const note = `(module) => require("fs").appendFileSync("built.txt", module.rawRequest + "\\n")`;
  const plugin = `(compiler) => compiler.hooks.compilation.tap("note", ({ hooks }) => hooks.buildModule.tap("note", ${note}))`;
  const job = { project, config: `{ cache: ${cache}, plugins: [${plugin}] }` };
  expect([...(await bundle("loader", [job], {})), ...(await bundle("loader", [job], {}))]).toMatchObject([RAN, RAN]);
  expect(project.read("built.txt").match(/lib\.js/g)).toHaveLength(1);
});

test("Rollup with no CommonJS plugin takes UMD for an ES module", async () => {
  expect(await bundle("rollup", [{ files: { "main.js": EITHER } }])).toMatchObject([RAN]);
});

test("esbuild gives a script an `import` when it does not bundle, and the output is an ES module", async () => {
  const configs = ["{ bundle: false }", "{ bundle: false, format: undefined }"];
  const results = await bundle(
    "esbuild",
    configs.map((config) => ({ files: { "main.js": PRINTS_F }, config })),
  );
  expect(results).toMatchObject([RAN, RAN]);
});

test("ts-loader's transformer reaches the runtime from a linked package", async () => {
  const files = {
    "app/main.js": 'import "../ui/index.ts";',
    "ui/index.ts": `${PRINTS_F} export {};`,
    "ui/tsconfig.json": { compilerOptions: { module: "esnext" } },
  };
  const config = '{ module: { rules: [{ test: /\\.ts$/, loader: "ts-loader" }] } }';
  expect(await bundle("webpack", [{ files, root: "app", config }])).toMatchObject([RAN]);
});
