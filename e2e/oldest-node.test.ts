// `engines` admits no Node on which the outputs fail.
import { beforeAll, expect, inject, test } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

let project: Project;
beforeAll(() => {
  project = installProject("oldest-node").write({
    "main.mjs": 'import "./other.cjs";\n/** @timed */\nfunction first() {}\nfirst();',
    "other.cjs": "/** @timed */\nfunction second() {}\nsecond();",
  });
});

test.each(manifest.engines.node.match(/\d+\.\d+/g) as string[])("Node %s times, writes and reports", (version) => {
  const node = inject("nodes")[version];
  const env = { TIMED: `json:${version}.json` };
  expect(project.exec(node, ["--import", "ts-timed/register", "main.mjs"], { env })).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(callsOf(project.rows(`${version}.json`))).toEqual({ first: 1, second: 1 });
  const report = project.exec(node, ["node_modules/ts-timed/dist/cli.js", "report", `${version}.json`]);
  expect(report).toMatchObject({ status: 0, stdout: expect.stringContaining("second") });
});
