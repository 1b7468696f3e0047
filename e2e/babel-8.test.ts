import { beforeAll, expect, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

let project: Project;
beforeAll(() => {
  project = installProject("babel-8");
});

const babel = (...args: string[]) => project.exec(project.path("node_modules/.bin/babel"), args);

test("is Babel 8", () => {
  expect(babel("--version").stdout).toContain("@babel/core 8.");
});

test.each([
  { output: "main.js", env: {} },
  { output: "main.cjs", env: { modules: "commonjs", targets: { chrome: "49" } } },
])("times TSX that is compiled to $output", ({ output, env }) => {
  const config = JSON.parse(project.read("babel.config.json"));
  project.write({ "variant.json": { ...config, presets: [["@babel/preset-env", env], ...config.presets.slice(1)] } });
  expect(babel("src/main.tsx", "--config-file", "./variant.json", "-o", output)).toMatchObject({ status: 0 });
  const run = project.node([output], { env: { TIMED: `json:${output}.json` } });
  expect(run).toMatchObject({ stdout: "<b>savings: 7</b>\n", stderr: "" });
  expect(callsOf(project.rows(`${output}.json`))).toEqual({
    "Account.constructor": 1,
    "Account.add [2]": 2,
    "Account.add [3]": 1,
    "Account.entries": 1,
    total: 1,
    Summary: 1,
  });
});

test("fails on a bad tag, with its place", () => {
  project.write({ "bad.ts": "\n/** @timed evry=2 */\nexport function two() {}\n" });
  const { status, stderr } = babel("bad.ts");
  expect(status).toBe(1);
  expect(stderr).toMatch(/bad\.ts:2:12: .*did you mean `every`\?/);
});
