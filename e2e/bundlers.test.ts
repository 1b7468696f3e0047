import { beforeAll, describe, expect, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";

withoutOptimizer();

let project: Project;
beforeAll(() => {
  project = installProject("bundlers");
});

function build(
  tool: string,
  { entry = "src/main.ts", options = {} as object | null, cwd = project.root, env = {} } = {},
) {
  return project.node([project.path("build.mjs"), tool, entry, JSON.stringify(options)], { cwd, env });
}

function run(file = "dist/main.cjs") {
  project.write({ "timings.json": "" });
  const { stdout, stderr } = project.node(["--enable-source-maps", file], { env: { TIMED: "json:timings.json" } });
  expect(stderr).toBe("");
  const rows = project.rows("timings.json");
  return { stdout, rows, places: rows.map(({ name, file, line }) => `${name} ${file}:${line}`).sort() };
}

function expectTimedApp() {
  const { stdout, rows, places } = run();
  expect(stdout).toMatch(/^50 <b>50 in all<\/b>\n/);
  expect(stdout).toMatch(/too much\n +at .*src\/cart\.ts:26:67\b/);
  expect(callsOf(rows)).toEqual({ price: 2, "Cart.add": 2, "cart.load": 1, Badge: 1, check: 1 });
  expect(places).toEqual([
    "Badge src/view.tsx:15",
    "Cart.add src/cart.ts:16",
    "cart.load src/cart.ts:22",
    "check src/cart.ts:26",
    "price src/cart.ts:8",
  ]);
}

describe.each(["vite", "rollup", "rolldown", "esbuild", "webpack", "rspack", "loader"])("%s", (tool) => {
  test("times TypeScript and TSX, with source maps, and names files from the project's root", () => {
    // Only Rollup has no root but the working folder.
    const cwd = project.path(tool === "rollup" ? "." : "components");
    expect(build(tool, { cwd })).toMatchObject({ status: 0, stderr: "" });
    expectTimedApp();
  });

  test("fails on a bad tag, with its place", () => {
    project.write({ "other/bad.ts": "export const one = 1;\n\n/** @timed evry=2 */\nexport function two() {}\n" });
    const { status, stderr } = build(tool, { entry: "other/bad.ts" });
    expect(status).toBe(1);
    expect(stderr).toContain("did you mean `every`?");
    expect(stderr).toContain(tool === "esbuild" ? "other/bad.ts:3:11" : "other/bad.ts:3:12"); // esbuild counts from 0.
  });

  test("takes `auto` and `exclude`", () => {
    project.write({
      "other/auto.ts": 'import { left } from "./left";\nfunction right() { return left(); }\nconsole.log(right());',
      "other/left.ts": "/** @timed */\nexport function left() { return 7; }",
    });
    build(tool, { entry: "other/auto.ts", options: { auto: "all", exclude: "other/left.ts" } });
    expect(run()).toMatchObject({ stdout: "7\n", places: ["right other/auto.ts:2"] });
  });

  test("with `enabled: false`, gives the bundle that it gives with no plugin", () => {
    const [off, none] = [{ enabled: false }, null].map((options) => {
      build(tool, { options });
      return project.read("dist/main.cjs");
    });
    expect(off).toContain("too much");
    expect(off).toBe(none);
  });
});

describe("ts-loader", () => {
  test.each(["webpack+ts-loader", "webpack+transpileOnly", "transformer+ts-loader"])("%s", (tool) => {
    expect(build(tool)).toMatchObject({ status: 0, stderr: "" });
    expectTimedApp();
  });

  test("reports the user's type errors, and no others", () => {
    project.write({ "other/typo.ts": '/** @timed */\nexport function one(): number {\n  return "one";\n}' });
    const { stderr } = build("webpack+ts-loader", { entry: "other/typo.ts" });
    expect(stderr).toContain("typo.ts(3,3)");
    expect(stderr.match(/TS\d{4}/g)?.filter((code) => code !== "TS6059")).toEqual(["TS2322"]);
  });

  test("the bare loader says what to do about its type errors", () => {
    expect(build("loader+ts-loader").stderr).toContain("transpileOnly: true");
  });
});

describe("@rollup/plugin-typescript", () => {
  test.each(["rollup", "rolldown", "vite"])("gets a warning in %s", (tool) => {
    const { stderr } = build(tool, { env: { BESIDE: "@rollup/plugin-typescript" } });
    expect(stderr).toContain("typescript({ transformers: (program) => ({ before: [timed(program)] }) })");
  });

  test("works in the way that the warning gives", () => {
    expect(build("transformer+rollup")).toMatchObject({ status: 0, stderr: "" });
    expectTimedApp();
  });
});

describe("esbuild", () => {
  function esbuild(settings: string) {
    project.write({
      "esbuild.cjs": `
        const timed = require("ts-timed/esbuild");
        const loads = (filter) => ({
          name: "reader",
          setup: (build) => build.onLoad({ filter }, ({ path }) => ({ contents: require("fs").readFileSync(path), loader: "default" })),
        });
        const app = { entryPoints: ["src/main.ts"], sourcemap: true };
        require("esbuild").build({ bundle: true, platform: "node", outfile: "dist/main.cjs", ${settings} });`,
    });
    return project.node(["esbuild.cjs"]);
  }

  test("goes with a plugin that loads untagged files", () => {
    expect(esbuild("...app, plugins: [loads(/main/), timed()]")).toMatchObject({ status: 0, stderr: "" });
    expectTimedApp();
  });

  test("fails when another plugin takes a tagged file", () => {
    const { status, stderr } = esbuild("...app, plugins: [loads(/cart/), timed()]");
    expect(status).toBe(1);
    expect(stderr).toContain("Another plugin loads src/cart.ts, so it is not timed");
  });

  test("warns when it could take a file from another plugin", () => {
    expect(esbuild("...app, plugins: [timed(), loads(/cart/)]").stderr).toContain("Put timed() last");
  });

  test("times stdin, and leaves a file that is loaded as text", () => {
    const text = "/** @timed */ function shown() {}";
    project.write({ "other/shown.mjs": text });
    const contents =
      'import text from "./other/shown.mjs";\n/** @timed */ const show = () => text;\nconsole.log(show());';
    esbuild(`stdin: ${JSON.stringify({ contents, resolveDir: "." })}, loader: { ".mjs": "text" }, plugins: [timed()]`);
    expect(run()).toMatchObject({ stdout: `${text}\n`, places: ["show stdin.js:2"] });
  });
});

test.each(["webpack", "rspack"])("%s leaves a file that is imported as text, and times CommonJS", (tool) => {
  const text = "/** @timed */ function shown() {}";
  project.write({
    "other/shown.js": text,
    "other/old.cjs": "/** @timed */\nexports.show = (text) => console.log(text);",
    "other/text.js":
      'import old from "./old.cjs";\nimport text from "./shown.js" with { type: "text" };\nold.show(text);',
  });
  expect(build(tool, { entry: "other/text.js" })).toMatchObject({ status: 0, stderr: "" });
  expect(run()).toMatchObject({ stdout: `${text}\n`, places: ["show other/old.cjs:2"] });
});

test("webpack's cache on disk follows the plugin's options", () => {
  project.write({
    "other/plain.js": "/** @timed */ function one() {}\nfunction two() {}\none(); two();",
    "cached.cjs": `
      const compiler = require("webpack")({
        mode: "development", target: "node", entry: "./other/plain.js", output: { filename: "main.cjs" },
        cache: { type: "filesystem" }, plugins: [require("ts-timed/webpack")({ auto: process.argv[2] })],
      });
      compiler.run(() => compiler.close(() => {}));`,
  });
  const calls = [[], ["all"]].map((args) => {
    project.node(["cached.cjs", ...args]);
    return callsOf(run().rows);
  });
  expect(calls).toEqual([{ one: 1 }, { one: 1, two: 1 }]);
});

test.each([undefined, "all"])("Vite times the scripts of Vue and Svelte components, with auto: %s", (AUTO) => {
  const built = project.node(["node_modules/vite/bin/vite.js", "build", "components"], { env: { AUTO } });
  expect(built).toMatchObject({ status: 0, stderr: "" });
  const { stdout, places } = run("components/dist/render.js");
  expect(stdout).toMatch(/<p>42 items<\/p> <i>2<\/i> .*<p>12<\/p>/);
  expect(places).toEqual([
    "base components/Count.svelte:12",
    "double components/Total.vue:10",
    "inner components/Both.vue:3",
    ...(AUTO ? ["label.default components/Total.vue:7"] : []),
    "outer components/Both.vue:8",
    "triple components/Count.svelte:5",
  ]);
});

test("each plugin type-checks in its tool's configuration, from ESM and from CommonJS", () => {
  project.write({ "configs.cts": project.read("configs.mts") });
  const flags = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node".split(" ");
  const checked = project.node(["node_modules/typescript/bin/tsc", ...flags, "configs.mts", "configs.cts"]);
  expect(checked).toMatchObject({ status: 0, stdout: "" });
});
