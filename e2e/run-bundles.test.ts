// `timed run` on the real output of bundlers and of tsc. Rows and frames have the source's names, files and packages.
import fs from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { readOut, WORK_FOR_MS } from "../test/cli/run-profile-suite.ts";
import { Runner } from "../test/cli/run-suite.ts";
import { CHECKOUT, Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

const FILES = {
  "package.json": { name: "shop" },
  "node_modules/slowlib/package.json": { name: "slowlib", main: "index.js" },
  "node_modules/slowlib/index.js": `exports.digestRows = function digestRows(ms) ${WORK_FOR_MS};`,
  "src/cart.js": `import { digestRows } from "slowlib";

export class Cart {
  total(ms) ${WORK_FOR_MS}
  sign(ms) { return digestRows(ms); }
}
export const carts = [new Cart(), new Cart()];`,
  "src/main.js": `import { carts } from "./cart.js";
const pause = () => new Promise((resolve) => setTimeout(resolve, 5));

async function buildInvoice(cart) {
  await pause();
  await pause();
  return cart.total(150) + cart.sign(150);
}
buildInvoice(carts[0]).then(() => buildInvoice(carts[1]));`,
};

let bundlers: Project;
beforeAll(() => {
  bundlers = installProject("bundlers");
});

const webpack = (mode: string, devtool: string) =>
  `require("webpack")(${JSON.stringify({ mode, devtool, target: "node", entry: "./src/main.js" })},
    (error, stats) => stats.hasErrors() && console.log(String(stats)))`;
const esbuild = (options: object) =>
  `require("esbuild").buildSync(${JSON.stringify({ entryPoints: ["src/main.js"], bundle: true, platform: "node", minify: true, outdir: "dist", ...options })})`;
const BUILDS = {
  esbuild: esbuild({ sourcemap: true }),
  "esbuild, inline and with no sources": esbuild({ sourcemap: "inline", sourcesContent: false }),
  "esbuild, over 2 MB": esbuild({ sourcemap: true, footer: { js: `void "${"x".repeat(2.1e6)}";` } }),
  "webpack for production": webpack("production", "source-map"),
  "webpack for development": webpack("development", "cheap-source-map"),
  Vite: `import(require("url").pathToFileURL(require.resolve("vite"))).then(({ build }) => build({ logLevel: "error", ssr: { noExternal: true },
    build: { ssr: "src/main.js", minify: true, sourcemap: true, rollupOptions: { output: { format: "cjs", entryFileNames: "main.js" } } } }))`,
};

function newRunner(files: object) {
  const project = new Project(files, { linkModules: false });
  fs.mkdirSync(project.path("node_modules"), { recursive: true });
  fs.symlinkSync(`${CHECKOUT}/node_modules/ts-timed`, project.path("node_modules/ts-timed"), "junction");
  return new Runner(project);
}

const where = ({ name, source }) => `${name} ${source?.file}:${source?.line}`;

test.each(Object.entries(BUILDS))("%s", (tool, script) => {
  const runner = newRunner({ ...FILES, "build.cjs": script });
  const env = { NODE_PATH: bundlers.path("node_modules") };
  expect(runner.project.node(["build.cjs"], { env })).toMatchObject({ status: 0, stdout: "" });
  const heavyFrames = () =>
    readOut(runner)
      .profile.filter(({ selfMs }) => selfMs > 100)
      .filter(({ source }) => source);
  const dependency = "digestRows node_modules/slowlib/index.js:1";

  runner.measure(["--auto", "none", "dist/main.js"]);
  // With no names in the map, a frame keeps V8's name for it.
  const total = `${tool.includes("development") ? "total" : "Cart.total"} src/cart.js:4`;
  expect(new Set(heavyFrames().map(where))).toEqual(new Set([total, dependency]));
  expect(readOut(runner).packageMs("slowlib")).toBeGreaterThan(200);

  runner.measure(["--include", "dist/main.js", "dist/main.js"]);
  const { functions, row, packageMs } = readOut(runner);
  const expected = [
    "buildInvoice src/main.js:4",
    "pause src/main.js:2",
    "Cart.total src/cart.js:4",
    "Cart.sign src/cart.js:5",
  ];
  expect(
    functions
      .filter(({ name }) => name !== "(anonymous)")
      .map(where)
      .sort(),
  ).toEqual(expected.sort());
  expect(functions.filter(({ source }) => !source?.file.startsWith("src/"))).toEqual([]);
  expect(row("buildInvoice").lines.slice(0, 2)).toMatchObject([5, 6].map((line) => ({ line, text: "pause" })));
  expect(heavyFrames().map(where)).toContain(dependency);
  expect(packageMs("slowlib")).toBeGreaterThan(200);
  if (tool !== "webpack for production") return;
  expect(runner.run(["dist/main.js"]).stderr).toMatch(
    /^Longest wait .*: buildInvoice .*\n.*\n +5 .* await pause\(\);$/m,
  );
});

test("the generator that esbuild makes of an async function is that function's body, and no namesake", () => {
  const runner = newRunner({ ...FILES, "build.cjs": esbuild({ sourcemap: true, target: "es2016" }) });
  runner.project.node(["build.cjs"], { env: { NODE_PATH: bundlers.path("node_modules") } });
  runner.measure(["dist/main.js"]);
  const rows = readOut(runner).functions.filter(({ source }) => source.file === "src/main.js" && source.line === 4);
  expect(rows.map(({ name, context }) => context ?? name).sort()).toEqual(["body of buildInvoice", "buildInvoice"]);
});

describe("tsc", () => {
  function built(file: string, options: object) {
    const compilerOptions = {
      target: "es2016",
      module: "commonjs",
      lib: ["es2016"],
      sourceMap: true,
      rootDir: "src",
      outDir: "dist",
      noCheck: true,
    };
    const runner = newRunner({
      "package.json": {},
      "tsconfig.json": { compilerOptions: { ...compilerOptions, ...options } },
      [`src/${file}.ts`]: `interface Unused {\n  a: 1;\n}\nfunction work(ms: number) ${WORK_FOR_MS}
        async function query() { await 0; work(150); console.log(/\\.ts:\\d+/.exec(new Error().stack)[0]); }\nquery();`,
    });
    expect(runner.project.node([`${CHECKOUT}/node_modules/typescript/lib/tsc.js`]).stdout).toBe("");
    return runner;
  }

  test.each([
    ["main", {}],
    ["50% #1", {}],
    ["main", { sourceRoot: "/", inlineSources: true }],
  ])("on %s.ts with %o gives no row to its helpers", (file, options) => {
    const runner = built(file, { ...options, inlineSourceMap: true, sourceMap: false });
    expect(runner.measure([`dist/${file}.js`]).stdout).toBe(".ts:5\n");
    const rows = ["(anonymous)", "query"].map((name) => `${name} src/${file}.ts:5`);
    expect(readOut(runner).functions.map(where).sort()).toEqual([...rows, `work src/${file}.ts:4`]);
    runner.measure(["--auto", "none", `dist/${file}.js`]);
    expect(readOut(runner).profile.map(where)).toContain(`work src/${file}.ts:4`);
  });
});
