// What `timed build` does on every TypeScript. `npm test` runs the basic tests on the checkout's, and `test:e2e` the rest.
import fs from "node:fs";
import { expect, test } from "vitest";
import { callsOf, type Project } from "../support/project.ts";

export type Files = Parameters<Project["write"]>[0];

/** A tsconfig with a small library, since reading the full one is most of a build's time. */
export function tsconfig(compilerOptions: object = {}, rest: object = {}) {
  const base = { target: "es2022", module: "node16", lib: ["es5"], types: [], skipLibCheck: true, strict: true };
  return {
    compilerOptions: { ...base, rootDir: "src", outDir: "dist", ...compilerOptions },
    include: ["src"],
    ...rest,
  };
}

export function plugin(options: object = {}) {
  return { plugins: [{ transform: "ts-timed/transformer", ...options }] };
}

export function tsc(project: Project, ...args: string[]) {
  return project.node(["node_modules/typescript/lib/tsc.js", ...args]);
}

export function build(project: Project, args: string[] = [], env = {}) {
  expect(project.timed(["build", ...args], { env })).toMatchObject({ status: 0, stdout: "", stderr: "" });
}

export function rowsOf(project: Project, file = "dist/main.js") {
  fs.rmSync(project.path("timings.json"), { force: true });
  expect(project.node([file], { env: { TIMED: "json:timings.json" } })).toMatchObject({ status: 0, stderr: "" });
  return project.exists("timings.json") ? project.rows("timings.json") : [];
}

export function contents(project: Project, folder: string) {
  const files = fs.readdirSync(project.path(folder), { recursive: true, encoding: "utf8" });
  const isOutput = (file: string) => /\.(ts|js|map)$/.test(file);
  return Object.fromEntries(files.filter(isOutput).map((file) => [file, project.read(`${folder}/${file}`)]));
}

export const PROGRAM = {
  "src/main.ts": `import { double, Size } from "./maths.js";
import { half } from "./untagged.js";
/** @timed */
export const main = () => double(half(Size.Big)) + double(1);
if (main() !== 10) throw new Error("wrong result");
`,
  "src/maths.ts": `export const enum Size { Big = 8 }
/** @timed */
export function double(n: number): number;
export function double(n: number) {
  return n * 2;
}
`,
  "src/untagged.ts": "export function half(n: number) { return n / 2; }\n",
};
export const TIMED_CALLS = { main: 1, double: 2 };

/** It runs only with `rewriteRelativeImportExtensions`. */
export const LAZY_IMPORTS = {
  "src/main.ts": `import { required } from "./loader.cts";
/** @timed */ async function awaited() { const { word } = await import("./lazy.ts"); return word; }
/** @timed */ async function computed(name: string) { return (await import("./" + name + ".ts")).word; }
/** @timed */ const returned = () => import("./lazy.ts");
const untimed = () => import("./lazy.ts");
Promise.all([awaited(), computed("lazy"), returned(), untimed(), ...required("./word.cts")]).then((all) =>
  console.log(all.map((each) => each.word ?? each).join()),
);
`,
  "src/loader.cts": 'export { required } from "./required.cjs";\n',
  "src/required.cjs": '/** @timed */ exports.required = (name) => [require("./word.cts"), require(name)];\n',
  "src/lazy.ts": 'export const word = "a";\n',
  "src/word.cts": 'export const word = "b";\n',
};
export const LAZY_RESULT = { stdout: "a,a,a,a,b,b\n", stderr: "" };

const THROWER = `export {};
/** @timed */
function inner(café: string): never { const s = "😀"; throw new Error(café + s); }
/** @timed */
const outer = (): number => 1 + inner("x");
/** @timed */
function top() {
  return 1 + outer();
}
top();
`;

export function basicTests(newProject: (files: Files) => Project) {
  test("times tags with no plugin entry, and leaves all else as tsc does", () => {
    const options = { declaration: true, declarationMap: true, sourceMap: true, removeComments: true };
    const project = newProject({ ...PROGRAM, "tsconfig.json": tsconfig(options) });
    tsc(project);
    const plain = contents(project, "dist");
    build(project);
    expect(callsOf(rowsOf(project))).toEqual(TIMED_CALLS);
    const timed = contents(project, "dist");
    const changed = Object.keys(timed).filter((file) => timed[file] !== plain[file]);
    expect(changed.sort()).toEqual(["main.js", "main.js.map", "maths.js", "maths.js.map"]);
    for (const [file, text] of Object.entries(PROGRAM)) expect(project.read(file)).toBe(text);
  });

  test("builds referenced projects, each by its own entry, also after tsc -b", () => {
    const project = newProject({
      "tsconfig.json": { files: [], references: [{ path: "app" }] },
      "app/tsconfig.json": tsconfig({}, { references: [{ path: "../lib/tsconfig.lib.json" }] }),
      "app/src/main.ts": PROGRAM["src/main.ts"].replaceAll('"./', '"../../lib/dist/'),
      "lib/tsconfig.lib.json": tsconfig({ composite: true, ...plugin({ auto: "exported", root: ".." }) }),
      "lib/src/maths.ts": PROGRAM["src/maths.ts"],
      "lib/src/untagged.ts": PROGRAM["src/untagged.ts"],
    });
    expect(tsc(project, "-b").status).toBe(0);
    const plain = contents(project, "lib/dist");
    build(project);
    const rows = rowsOf(project, "app/dist/main.js");
    expect(callsOf(rows)).toEqual({ ...TIMED_CALLS, half: 1 });
    expect(rows.map(({ file }) => file).sort()).toEqual(["app/src/main.ts", "lib/src/maths.ts", "lib/src/untagged.ts"]);
    expect(tsc(project, "-b").status).toBe(0);
    expect(contents(project, "lib/dist")).toEqual(plain);
  });
}

export function fullTests(newProject: (files: Files) => Project) {
  basicTests(newProject);

  test.each([false, true])("reports type errors as tsc does, with noEmitOnError %s", (noEmitOnError) => {
    const project = newProject({
      "tsconfig.json": tsconfig({ noEmitOnError, noUnusedLocals: true, noImplicitReturns: true }),
      "src/main.ts": "/** @timed */\nexport function f(): string { let unused; return 1; }\nf();\n",
    });
    const timed = project.timed(["build"]);
    if (noEmitOnError) expect(project.exists("dist")).toBe(false);
    else expect(callsOf(rowsOf(project))).toEqual({ f: 1 });
    expect(timed.stdout).toContain("src/main.ts(2,43): error TS2322");
    expect(timed).toEqual(tsc(project));
  });

  test.each([
    { sourceMap: true, module: "commonjs", importHelpers: true },
    { inlineSourceMap: true, inlineSources: true, module: "esnext", moduleResolution: "bundler", newLine: "crlf" },
  ])("maps stack frames to the original source with %o", (options) => {
    const project = newProject({
      "package.json": { type: options.module === "esnext" ? "module" : "commonjs" },
      "tsconfig.json": tsconfig(options),
      "src/main.ts": THROWER,
    });
    const crash = () =>
      project.node(["--enable-source-maps", "dist/main.js"], { env: { TIMED: "json:t.json" } }).stderr;
    tsc(project);
    const plain = crash();
    expect(plain).toMatch(/main\.ts:3:61\)\n.*main\.ts:5:33\)\n.*main\.ts:8:14\)/);
    build(project);
    expect(crash()).toBe(plain);
    expect(callsOf(project.rows("t.json"))).toEqual({ inner: 1, outer: 1, top: 1 });
  });

  test.each([
    { type: "module", target: "es2022" },
    { type: "commonjs", target: "es2019" },
  ])("rewrites the extensions of imports in timed functions, for %o", ({ type, target }) => {
    const options = { target, rewriteRelativeImportExtensions: true, allowJs: true, noCheck: true };
    const project = newProject({ ...LAZY_IMPORTS, "package.json": { type }, "tsconfig.json": tsconfig(options) });
    build(project);
    expect(project.node(["dist/main.js"], { env: { TIMED: "json:t.json" } })).toMatchObject(LAZY_RESULT);
    expect(callsOf(project.rows("t.json"))).toEqual({ awaited: 1, computed: 1, returned: 1, required: 1 });
  });

  test("stays incremental, and is never stale", () => {
    const options = { incremental: true, noEmitOnError: true };
    const project = newProject({ ...PROGRAM, "tsconfig.json": tsconfig(options) });
    const dateOf = (file: string) => fs.statSync(project.path(file)).mtimeMs;
    tsc(project);
    const plain = contents(project, "dist");
    build(project);
    expect(callsOf(rowsOf(project))).toEqual(TIMED_CALLS);

    const built = dateOf("dist/maths.js");
    project.write({ "src/main.ts": `${PROGRAM["src/main.ts"]}main(1);` });
    expect(project.timed(["build"]).stdout).toContain("TS2554");
    project.write({ "src/main.ts": `${PROGRAM["src/main.ts"]}main();` });
    build(project);
    expect(callsOf(rowsOf(project))).toEqual({ main: 2, double: 4 });
    expect(dateOf("dist/maths.js")).toBe(built);

    project.write({ ...PROGRAM, "dist/maths.js": plain["maths.js"] }); // As a build by another tsconfig would.
    build(project);
    expect(callsOf(rowsOf(project))).toEqual(TIMED_CALLS);

    project.write({ "tsconfig.json": tsconfig({ ...options, ...plugin({ auto: "all", exclude: "src/maths.ts" }) }) });
    build(project);
    expect(callsOf(rowsOf(project))).toEqual({ main: 1, half: 1 });

    build(project, [], { TIMED_BUILD: "off" });
    expect(contents(project, "dist")).toEqual(plain);
    build(project);
    expect(callsOf(rowsOf(project))).toEqual({ main: 1, half: 1 });
    tsc(project);
    expect(contents(project, "dist")).toEqual(plain);
  });

  test("reads files as people save them, and follows extends", () => {
    const source = (name: string) =>
      `\uFEFF// é\r\n/** @timed */\r\nexport function ${name}() {\r\n  return "ü";\r\n}\r\n`;
    const base = JSON.stringify(
      tsconfig({ emitBOM: true, ...plugin({ defaults: "label.team=zürich" }) }).compilerOptions,
    );
    const project = newProject({
      "mon projet/node_modules/shared/tsconfig.json": Buffer.from(`\uFEFF{ "compilerOptions": ${base} }`, "utf16le"),
      "mon projet/first.json": { compilerOptions: plugin({ enabled: false }) },
      "mon projet/tsconfig.json": `\uFEFF{\r\n // é\r\n "extends": ["./first", "shared"],\r\n "files": ["src/main.ts"],\r\n "compilerOptions": { "rootDir": "src", "outDir": "out é", },\r\n}`,
      "mon projet/src/main.ts": `import { größe } from "./größe 1.js"; import { le } from "./le.js"; import { be } from "./be.js";
        if (größe() + le() + be() !== "üüü") throw new Error("garbled");`,
      "mon projet/src/größe 1.ts": source("größe"),
      "mon projet/src/le.ts": Buffer.from(source("le"), "utf16le"),
      "mon projet/src/be.ts": Buffer.from(source("be"), "utf16le").swap16(),
    });
    build(project, ["-p", "mon projet"]);
    const rows = rowsOf(project, "mon projet/out é/main.js").sort((a, b) => a.name.localeCompare(b.name));
    expect(rows).toMatchObject(
      ["src/be.ts", "src/größe 1.ts", "src/le.ts"].map((file) => ({ file, line: 3, labels: { team: "zürich" } })),
    );
    expect(project.read("mon projet/out é/le.js")).toMatch(/^\uFEFF"use strict"/);
  });

  test("builds in a folder that the shell reached through a link", () => {
    const project = newProject({ ...PROGRAM, "tsconfig.json": tsconfig() });
    const link = newProject({}).path("link");
    fs.symlinkSync(project.root, link, "junction");
    expect(project.timed(["build"], { cwd: link, env: { PWD: link } }).status).toBe(0);
    expect(callsOf(rowsOf(project))).toEqual(TIMED_CALLS);
  });

  test("keeps JSX and decorator metadata", () => {
    const options = { jsx: "react", jsxFactory: "h", experimentalDecorators: true, emitDecoratorMetadata: true };
    const project = newProject({
      "tsconfig.json": tsconfig({ ...options, noCheck: true }),
      "src/user.ts": "export class User {}",
      "src/main.tsx": `import { User } from "./user.js";
        const h = (tag: string) => tag;
        Reflect.metadata = (key, value) => () => console.log(key, value);
        class Page { /** @timed */ @(() => {}) show(user: User): string { return <b />; } }
        console.log(new Page().show(new User()));`,
    });
    tsc(project);
    const { stdout } = project.node(["dist/main.js"]);
    expect(stdout).toContain("[class User]");
    build(project);
    expect(project.node(["dist/main.js"])).toMatchObject({ stdout, stderr: expect.stringContaining("Page.show took") });
  });

  test("stops at a bad tag before it writes anything, and leaves syntax errors to tsc", () => {
    const project = newProject({
      "tsconfig.json": tsconfig({ noEmitOnError: true }),
      "src/main.ts": "/** @timed evry=2 */\nexport function f() {}\n",
    });
    const run = project.timed(["build"]);
    expect(run).toMatchObject({ status: 1, stderr: expect.stringMatching(/^src.main\.ts:1:12: .*`every`\?\n$/) });
    expect(project.exists("dist")).toBe(false);
    project.write({ "src/main.ts": "/** @timed */\nexport function f( {\n" });
    expect(project.timed(["build"])).toEqual(tsc(project));
  });

  test("keeps failing for a bad tag in a file that only an import brings in", () => {
    const project = newProject({
      "tsconfig.json": tsconfig({ incremental: true }, { include: ["src/main.ts"] }),
      "src/main.ts": 'import "./other.js";',
      "src/other.ts": "/** @timed */\nexport const n = 1;\n",
    });
    for (const _ of ["first", "again"]) {
      expect(project.timed(["build"])).toMatchObject({ status: 1, stderr: expect.stringContaining("other.ts:1:5") });
    }
  });
}
