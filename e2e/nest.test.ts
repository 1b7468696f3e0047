import { beforeAll, expect, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

let project: Project;
beforeAll(() => {
  project = installProject("nest");
});

const nestBuild = (env = {}) => project.exec("node_modules/.bin/nest", ["build"], { env });

function buildAndServe(env = {}) {
  expect(nestBuild(env)).toMatchObject({ status: 0, stderr: "" });
  const run = project.node(["dist/main.js"], { env: { TIMED: "json:timings.json" } });
  return { ...run, declarations: project.read("dist/prices.controller.d.ts") };
}

test("a decorated controller is timed, and its routes, injection and OpenAPI document stay the same", () => {
  const plain = buildAndServe({ TIMED_BUILD: "off" });
  expect(plain.stdout).toMatch(/^200 ok\n200 {"price":21}\n404 /);
  expect(project.exists("timings.json")).toBe(false);
  expect(buildAndServe()).toEqual(plain);
  const rows = project.rows("timings.json");
  expect(callsOf(rows)).toEqual({ "PricesController.health": 1, "PricesController.one": 2, "PricesService.find": 2 });
  expect(rows.find(({ name }) => name === "PricesController.one")).toMatchObject({
    file: "src/prices.controller.ts",
    line: 17,
    errors: 1,
    labels: { app: "shop" },
  });
});

test("a bad tag fails the build", () => {
  project.write({ "src/bad.ts": "/** @timed evry=2 */\nexport function f() {}\n" });
  const { status, stdout, stderr } = nestBuild();
  expect(status).toBe(1);
  expect(stdout + stderr).toMatch(/bad\.ts:1:12: .*`every`\?/);
});
