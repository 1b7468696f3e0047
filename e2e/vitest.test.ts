import { beforeAll, expect, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";

withoutOptimizer();

let project: Project;
beforeAll(() => {
  project = installProject("vitest");
});

function vitest(args: string[], TIMED?: string) {
  const run = project.node(["node_modules/vitest/vitest.mjs", "run", ...args], { env: { TIMED, NO_COLOR: "1" } });
  expect(run.status, run.stdout + run.stderr).toBe(0);
  return run;
}

/** The first two columns, of all that was printed but the account of the run. */
function printed(stderr: string) {
  const lines = stderr
    .split("\n")
    .filter((line) => line && !/ run: .* idle$|^Other code did|^The process got/.test(line));
  return lines.map((line) => line.split(/ +/, 2).join(" ")).sort();
}

const CALLS = { square: 5, later: 1, mockRate: 1 };
const TABLE = ["function calls", "later 1", "mockRate 1", "square 5"];

test.each(["forks", "threads", "vmThreads", "vmForks"])("one table has the calls of all workers: %s", (pool) => {
  expect(printed(vitest([`--pool=${pool}`]).stderr)).toEqual(TABLE);
});

test("without isolation, a worker's calls count once", () => {
  expect(printed(vitest(["--no-isolate", "--maxWorkers=1", "--pool=threads"]).stderr)).toEqual(TABLE);
});

test("TIMED=json writes one file, with real time under fake timers", () => {
  expect(vitest([], "json:json/timings.json").stderr).toBe("");
  expect(project.list("json")).toEqual(["timings.json"]);
  const rows = project.rows("json/timings.json");
  expect(callsOf(rows)).toEqual(CALLS);
  expect(rows.find(({ name }) => name === "later")).toMatchObject({ file: "src/math.ts", line: 7 });
  expect(Math.max(...rows.map(({ maxMs }) => maxMs))).not.toBe(60_000);
});

test.each(["forks", "vmThreads"])("TIMED=ndjson loses no worker's calls: %s", (pool) => {
  vitest([`--pool=${pool}`], `ndjson:${pool}/calls.ndjson`);
  const lines = project.list(pool).flatMap((file) => project.read(`${pool}/${file}`).split("\n").filter(Boolean));
  expect(lines.filter((line) => JSON.parse(line).name === "square")).toHaveLength(CALLS.square);
});

test("TIMED=off prints nothing", () => {
  expect(vitest(["plain"], "off").stderr).toBe("");
});

test("projects share the table, and many files in one worker raise no warning", () => {
  const copies = Array.from({ length: 12 }, (_, n) => [`many/${n}.check.ts`, project.read("test/plain.test.ts")]);
  project.write({
    ...Object.fromEntries(copies),
    "projects.config.ts": `
      import timed from "ts-timed/vite";
      const project = (name, include) => ({ extends: true, test: { name, include, pool: "vmThreads" } });
      export default {
        plugins: [timed()],
        test: { maxWorkers: 1, projects: [project("one", ["test/plain.test.ts"]), project("two", ["many/*"])] },
      };`,
  });
  expect(printed(vitest(["--config=projects.config.ts"]).stderr)).toEqual(["function calls", "square 39"]);
});

test("names a project that runs a tagged file without the plugin, and no other", () => {
  const check = 'import { test } from "vitest";\nfunction work() {}\ntest("works", () => work());';
  const tagged = check.replace("function", "/** @timed */ function");
  const config = (more: string) => `import timed from "ts-timed/vite"; export default { plugins: [timed()], ${more} };`;
  project.write({
    "packages/bare/a.check.ts": tagged,
    "packages/untagged/a.check.ts": check,
    "packages/own/a.check.ts": tagged,
    "packages/bare/vitest.config.ts": 'export default { test: { include: ["*.check.ts"] } };',
    "packages/untagged/vitest.config.ts": 'export default { test: { include: ["*.check.ts"] } };',
    "packages/own/vitest.config.ts": config('test: { include: ["*.check.ts"] }'),
    "packages.config.ts": config('test: { maxWorkers: 1, projects: ["packages/*"] }'),
  });
  const { stderr } = vitest(["--config=packages.config.ts"]);
  expect(stderr.match(/^ts-timed: .*?\. /gm)).toEqual([
    'ts-timed: packages/bare/a.check.ts is not timed: the Vitest project "bare" does not have the plugin. ',
  ]);
  expect(stderr).toMatch(/^work +1 /m);
});

test("the cache on disk follows TIMED_BUILD and the options, and a wrong `include` gets a warning", () => {
  project.write({
    "cached.config.ts": `
      import timed from "ts-timed/vite";
      const experimental = { fsModuleCache: true, fsModuleCachePath: ".module-cache" };
      export default { plugins: [timed({ include: process.env.INCLUDE })], test: { experimental } };`,
  });
  const args = ["node_modules/vitest/vitest.mjs", "run", "--config=cached.config.ts", "plain"];
  const runs = [{}, { TIMED_BUILD: "off" }, { INCLUDE: "scr" }, {}].map((env) => project.node(args, { env }).stderr);
  expect(runs.map((stderr) => stderr.includes("square"))).toEqual([true, false, false, true]);
  expect(runs[2]).toContain('`include` has "scr", which matched no file');
  expect(project.list(".module-cache")).not.toEqual([]);
});
