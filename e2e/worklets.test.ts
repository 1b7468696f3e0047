import { beforeAll, expect, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

let project: Project;
beforeAll(() => {
  project = installProject("worklets");
});

test.each([
  { plugins: ["ts-timed/babel", "react-native-worklets/plugin"] },
  { plugins: ["react-native-worklets/plugin", ["ts-timed/babel", { auto: "all", include: "app.js" }]] },
])("the copy of each worklet runs, and the code round it is timed, with $plugins", ({ plugins }) => {
  const run = project.node(["run.cjs", JSON.stringify(plugins)], { env: { TIMED: "json:t.json" } });
  expect(run.stdout).toBe("1,1,1\n");
  expect(run.stderr).toMatch(/^(.*app\.js:\d+:\d+: @timed: a worklet runs untimed.*\n){4}$/);
  expect(callsOf(project.rows("t.json"))).toMatchObject({ Component: 1 });
});
