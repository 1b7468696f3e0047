import { beforeAll, expect, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";

withoutOptimizer();

let project: Project;
beforeAll(() => {
  project = installProject("jest");
});

test.each([
  { name: "babel-jest", args: ["--config=jest.babel.json", "--runInBand"] },
  { name: "babel-jest-with-coverage", args: ["--config=jest.babel.json", "--coverage", "--maxWorkers=2"] },
  { name: "jsdom", args: ["--config=jest.babel.json", "--env=jsdom", "--runInBand"] },
  { name: "ts-jest", args: ["--config=jest.ts.json", "--runInBand"] },
])("$name: each test file's timings reach the report, under fake timers and in mock factories", ({ name, args }) => {
  const jest = project.node(["node_modules/jest/bin/jest.js", "--cacheDirectory=.cache", ...args], {
    env: { TIMED: `json:${name}/%p.json` },
  });
  expect(jest.stderr).toContain("4 passed, 4 total");
  expect(jest.status).toBe(0);

  const files = project.list(name).map((file) => `${name}/${file}`);
  const { functions } = JSON.parse(project.timed(["report", ...files, "--format", "json"]).stdout);
  expect(callsOf(functions)).toEqual({ square: 5, later: 1, mockRate: 1 });
  // The fake clock would give exactly nothing, or exactly the minute that it skipped.
  const later = functions.find((row: { name: string }) => row.name === "later");
  expect([0, 60_000]).not.toContain(later.maxMs);
});
