// A timed file has the coverage that it has untimed: full where it is fully tested, and the same lines missed where not.
import { beforeAll, expect, test } from "vitest";
import type { Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";

withoutOptimizer();

let project: Project;

const bin = (name: string) => `node_modules/.bin/${name}`;
const loading = (folder: string, extension = "") =>
  `require("./exercise.js")(require("./${folder}/tested${extension}"), require("./${folder}/half${extension}"))`;
const importing = (extension: string) => `import exercise from "./exercise.js";
  import * as tested from "./esm/tested.${extension}"; import * as half from "./esm/half.${extension}";
  test("all", () => exercise(tested, half));`;

beforeAll(() => {
  project = installProject("coverage");
  for (const name of ["tested", "half"]) {
    const code = project.read(`src/${name}.js`).replace("module.exports =", "export");
    project.write({ [`esm/${name}.js`]: code, [`esm/${name}.ts`]: code });
  }
  const compilerOptions = { target: "es2022", module: "commonjs", noCheck: true, isolatedModules: true, types: [] };
  const plugins = [{ transform: "ts-timed/transformer" }];
  const transformer = ["ts-jest", { astTransformers: { before: ["ts-timed/transformer"] } }];
  project.write({
    "babel.config.json": { overrides: [{ test: "./src", plugins: ["ts-timed/babel"] }] },
    "babel.json": { testMatch: ["**/babel.jest.js"] },
    "babel.jest.js": `test("all", () => ${loading("src")}.then(require("ts-timed").flush));`,
    "ts.json": { testMatch: ["**/ts.jest.js"], transform: { "\\.ts$": transformer } },
    "ts.jest.js": `test("all", () => ${loading("esm", ".ts")}.then(require("ts-timed").flush));`,
    "tsconfig.json": { compilerOptions: { ...compilerOptions, lib: ["es5"], sourceMap: true }, include: ["esm/*.ts"] },
    "tsconfig.build.json": {
      extends: "./tsconfig.json",
      compilerOptions: { rootDir: "esm", outDir: "built", plugins },
    },
    "vitest.config.mjs": `import timed from "ts-timed/vite"; export default { plugins: [timed()], test: { globals: true } };`,
    "js.spec.mjs": importing("js"),
    "ts.spec.mjs": importing("ts"),
    "src.js": loading("src"),
    "built.js": loading("built"),
  });
});

const JEST = [bin("jest"), "--runInBand", "--no-cache", "--coverage", "--coverageReporters=json-summary"];
const VITEST = [bin("vitest"), "run", "--coverage", "--coverage.reporter=json-summary"];
const NYC = [bin("nyc"), "--cache=false", "--reporter=json-summary", process.execPath];

const TOOLS: Record<string, string[][]> = {
  "nyc, register": [[...NYC, "--import", "ts-timed/register", "src.js"]],
  "nyc, timed build": [
    [bin("timed"), "build", "-p", "tsconfig.build.json"],
    [...NYC, "built.js"],
  ],
};
for (const provider of ["babel", "v8"]) {
  for (const way of ["babel", "ts"]) {
    TOOLS[`${way}-jest, ${provider}`] = [[...JEST, `--config=${way}.json`, `--coverageProvider=${provider}`]];
  }
}
for (const provider of ["istanbul", "v8"]) {
  for (const way of ["js", "ts"]) {
    TOOLS[`Vitest on ${way}, ${provider}`] = [[...VITEST, `${way}.spec.mjs`, `--coverage.provider=${provider}`]];
  }
}

test.each(Object.keys(TOOLS))("%s", (tool) => {
  const folder = `timings/${tool.replace(/\W+/g, "-")}`;
  const [plain, timed] = ["off", "on"].map((TIMED_BUILD) => {
    for (const [command, ...args] of TOOLS[tool]) {
      const { status, stdout, stderr } = project.exec(command, args, {
        env: { TIMED_BUILD, TIMED: `json:${folder}/%p.json` },
      });
      expect(status, stdout + stderr).toBe(0);
    }
    const summary = Object.entries(JSON.parse(project.read("coverage/coverage-summary.json")));
    const [tested, half] = ["tested", "half"].map((name) => summary.find(([file]) => file.includes(`/${name}.`))?.[1]);
    return { tested, half };
  });
  const names = project.list(folder).flatMap((file) => project.rows(`${folder}/${file}`).map(({ name }) => name));
  expect(names).toEqual(expect.arrayContaining(["price", "sum", "half"]));

  for (const measure of ["statements", "branches", "functions", "lines"]) {
    expect(timed.tested[measure].pct, measure).toBeGreaterThanOrEqual(plain.tested[measure].pct);
  }
  expect(timed.tested.branches.pct).toBe(100);
  const missedLines = ({ half: { lines } }) => lines.total - lines.covered;
  // Two statements never run. Untimed, V8 may also count the function's closing brace.
  expect(missedLines(timed)).toBeGreaterThanOrEqual(2);
  expect(missedLines(timed)).toBeLessThanOrEqual(missedLines(plain));
});
