import { beforeAll, expect, test } from "vitest";
import type { Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";

withoutOptimizer();

let project: Project;
beforeAll(() => {
  project = installProject("jest");
});

test.each(["jest.babel.json", "jest.ts.json"])("the cache of %s follows TIMED_BUILD and the release", (config) => {
  const cache = `.cache-${config}`;
  const args = ["node_modules/jest/bin/jest.js", `--cacheDirectory=${cache}`, `--config=${config}`, "-i", "plain"];
  function isTimed(TIMED_BUILD?: string) {
    const { status, stdout, stderr } = project.node(args, { env: { TIMED: "log", TIMED_BUILD } });
    expect(status, stderr).toBe(0);
    return `${stdout}${stderr}`.includes("square took");
  }
  const cached = () =>
    project.exec("find", [cache, "-name", "math_*", "-not", "-name", "*.map"]).stdout.trim().split("\n");

  expect([isTimed(), isTimed("off"), isTimed()]).toEqual([true, false, true]);
  expect(cached()).toHaveLength(2);
  const manifest = "node_modules/ts-timed/package.json";
  const current = JSON.parse(project.read(manifest));
  project.write({ [manifest]: { ...current, version: `${current.version}-next` } });
  expect(isTimed()).toBe(true);
  expect(cached()).toHaveLength(3);
});

test("the cache of @babel/register follows TIMED_BUILD", () => {
  project.write({
    "registered.cjs": 'require("@babel/register")({ extensions: [".ts"] }); require("./src/math.ts").square(2);',
  });
  const isTimed = (TIMED_BUILD: string) => {
    const env = { TIMED: "log", TIMED_BUILD, BABEL_CACHE_PATH: project.path("register-cache.json") };
    return project.node(["registered.cjs"], { env }).stderr.includes("square took");
  };
  expect(["on", "off", "on"].map(isTimed)).toEqual([true, false, true]);
  expect(project.read("register-cache.json")).toContain("square");
});
