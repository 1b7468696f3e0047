import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parseSnapshot } from "../../cli/snapshots/parse.ts";
import { merge } from "../../runtime/api/merge.ts";
import { CHECKOUT, Project } from "../support/project.ts";
import { nodeOf } from "../support/trees.ts";
import { rowOf } from "./programs.ts";

const FOLDER = path.join(CHECKOUT, "fixtures/snapshots");

// 0.2.0's is of `orders.mjs` with `auto: "all"`, `every=auto` and `tree`, and one call that never ends.
// 0.3.0's is of the same under `timed run`, with `lines` on `importBatch` and a recursion added at the end.
test.each(fs.readdirSync(FOLDER).filter((file) => file.endsWith(".json")))("%s opens whole", (name) => {
  const file = path.join(FOLDER, name);
  const { functions, ...rest } = JSON.parse(fs.readFileSync(file, "utf8"));
  const project = new Project();
  const opened = JSON.parse(project.timed(["report", file, "--format", "json"]).stdout);
  expect(opened).toMatchObject(rest);
  expect(opened.functions).toHaveLength(functions.length);
  expect(opened.functions).toEqual(expect.arrayContaining(functions.map((row) => expect.objectContaining(row))));
  expect(project.timed(["compare", file, file]).status).toBe(0);
});

test("what earlier releases wrote is brought up to date as it is read", () => {
  const functions = [
    rowOf({ calls: 2, totalMs: 10, selfMs: 4, notes: ["untagged-promise"] }),
    rowOf({ selfMs: null }),
    { ...rowOf({ calls: 2, totalMs: 10 }), calls: 20 },
  ].map(({ busyMs, selfBusyMs, maxBlockMs, ...ofFirstRelease }) => ofFirstRelease);
  const tree = [nodeOf({}), nodeOf({ parent: 0, sampled: true })];
  expect(parseSnapshot(JSON.stringify({ format: 1, functions, tree }))).toMatchObject({
    functions: [
      { busyMs: 10, selfBusyMs: 4, maxBlockMs: 5, notes: ["returns-promise"] },
      { busyMs: null, selfBusyMs: null, maxBlockMs: null },
      { sampling: { timedMs: expect.closeTo(10, 0), settledSelfMs: 10 } },
    ],
    tree: [{ sampledCallee: true }, { sampled: true }],
  });
  expect(merge({ format: 1, functions: functions.slice(0, 1) }).functions).toMatchObject([{ selfBusyMs: 4 }]);
});
