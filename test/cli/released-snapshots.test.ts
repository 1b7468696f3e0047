import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CHECKOUT, Project } from "../support/project.ts";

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
  expect(opened.functions).toEqual(expect.arrayContaining(functions));
  expect(project.timed(["compare", file, file]).status).toBe(0);
});
