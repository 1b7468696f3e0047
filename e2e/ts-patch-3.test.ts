import { beforeAll, expect, test } from "vitest";
import { contents, PROGRAM, plugin, rowsOf, tsc, tsconfig } from "../test/cli/build-suite.ts";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

let project: Project;
beforeAll(() => {
  project = installProject("ts-patch-3");
  project.write({ ...PROGRAM, "tsconfig.json": tsconfig({ declaration: true, removeComments: true, ...plugin() }) });
});

const tspc = () => project.exec("node_modules/.bin/tspc", []);

test("tspc on TypeScript 5.9 times the tags, and leaves all else as tsc does", () => {
  expect(tsc(project, "--version").stdout).toContain("5.9.");
  tsc(project);
  const plain = contents(project, "dist");
  expect(tspc()).toMatchObject({ status: 0, stdout: "", stderr: "" });
  expect(callsOf(rowsOf(project))).toEqual({ main: 1, double: 2 });
  const timed = contents(project, "dist");
  expect(Object.keys(timed).filter((file) => timed[file] !== plain[file])).toEqual(["main.js", "maths.js"]);
});

test("a bad tag is a compiler error", () => {
  project.write({ "src/bad.ts": "/** @timed evry=2 */\nexport function f() {}\n" });
  const { status, stdout } = tspc();
  expect(status).not.toBe(0);
  expect(stdout).toMatch(/src\/bad\.ts\(1,12\): error .*`every`\?/);
});
