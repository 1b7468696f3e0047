import { beforeAll, expect, test } from "vitest";
import { Runner } from "../test/cli/run-suite.ts";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";

withoutOptimizer();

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

test("timed run serves it from its source, and reports on Ctrl-C", async () => {
  const main = project.read("src/main.ts");
  const serving = `${main.slice(0, main.indexOf("for ("))}console.log("ready", await app.getUrl());`;
  const runner = new Runner(project.write({ "src/serve.ts": serving }));
  const { pid, output, ended } = await runner.start(["src/serve.ts"]);
  const response = await fetch(`${output.stdout.split(" ")[1].trim()}/prices/7`);
  expect(await response.json()).toEqual({ price: 21 });
  process.kill(-pid, "SIGINT");
  expect(await ended()).toMatchObject({ signal: "SIGINT", stderr: "timed: wrote out.json\n" });
  expect(runner.calls()).toMatchObject({ "PricesController.one": 1, "PricesService.find": 1 });
});

test("a bad tag fails the build", () => {
  project.write({ "src/bad.ts": "/** @timed evry=2 */\nexport function f() {}\n" });
  const { status, stdout, stderr } = nestBuild();
  expect(status).toBe(1);
  expect(stdout + stderr).toMatch(/bad\.ts:1:12: .*`every`\?/);
});
