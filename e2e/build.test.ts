import fs from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { flagTests, watchTests } from "../test/cli/build-flags-suite.ts";
import { basicTests, build, fullTests, tsc, tsconfig } from "../test/cli/build-suite.ts";
import { casePrograms, caseSources, expectSameBehaviour, skips } from "../test/support/cases.ts";
import { Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";

let installed: Project;
beforeAll(() => {
  installed = installProject("build");
});

/** Makes projects that have the packed package, and one of the installed compilers as their `typescript`. */
function projectsWith(alias: string) {
  return (files: Parameters<Project["write"]>[0]) => {
    const project = new Project(files, { linkModules: false });
    fs.mkdirSync(project.path("node_modules"));
    for (const [name, target] of Object.entries({ typescript: alias, "ts-timed": "ts-timed" })) {
      fs.symlinkSync(installed.path(`node_modules/${target}`), project.path(`node_modules/${name}`), "junction");
    }
    return project;
  };
}

describe("small builds", () => {
  withoutOptimizer();

  describe("TypeScript 5.0", () => basicTests(projectsWith("typescript-5.0")));
  describe("TypeScript 5.9", () => fullTests(projectsWith("typescript-5.9")));
  describe("TypeScript 6", () => fullTests(projectsWith("typescript-6")));
  describe("TypeScript 7.1", () => fullTests(projectsWith("typescript-7.1")));

  describe.each(["5.0", "5.9", "6", "7.1"])("the flags of tsc, on TypeScript %s", (version) => {
    flagTests(projectsWith(`typescript-${version}`));
    watchTests(projectsWith(`typescript-${version}`));
  });
});

describe.each(["es2022", "es2020"])("behaviour cases on TypeScript 7.1, for %s", (target) => {
  let project: Project;
  beforeAll(() => {
    const sources = Object.entries(caseSources).map(([file, code]) => [`src/${file}`, code]);
    const options = { target, module: "nodenext", lib: undefined, allowJs: true, noCheck: true, sourceMap: true };
    project = projectsWith("typescript-7.1")(Object.fromEntries(sources));
    project.write({ "tsconfig.json": tsconfig({ ...options, outDir: "timed" }) });
    expect(tsc(project, "--outDir", "plain")).toMatchObject({ status: 0, stdout: "" });
    build(project);
  });
  test.each(casePrograms.filter((file) => !skips(file, target)))("%s", (file) => expectSameBehaviour(project, file));
});

test("TypeScript 7.0 is refused, with the version to install", () => {
  const project = projectsWith("typescript-7.0")({ "tsconfig.json": tsconfig() });
  expect(project.timed(["build"])).toMatchObject({ status: 2, stderr: expect.stringContaining("7.1 or later") });
});
