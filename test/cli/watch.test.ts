import { once } from "node:events";
import fs from "node:fs";
import { afterEach, expect, test } from "vitest";
import { combineRows } from "../../runtime/model/merge.ts";
import { Project } from "../support/project.ts";
import { rowOf } from "./programs.ts";
import { writeAt } from "./watched.ts";

let child: ReturnType<Project["spawn"]> | undefined;
afterEach(() => void child?.kill());

/** Watches through a pipe, where each frame follows the last. */
function watch(...args: string[]) {
  const project = new Project();
  let text = "";
  child = project.spawn(process.execPath, ["node_modules/ts-timed/dist/cli.js", "report", "--watch", ...args]);
  child.stdout.on("data", (piece) => {
    text += piece;
  });
  const lastFrame = () => text.slice(text.lastIndexOf(`${args[0]}: `, text.lastIndexOf("\nfunction")));
  return { project, all: () => text, shown: () => expect.poll(lastFrame, { timeout: 30_000 }) };
}

const quick = (calls: number, fields = {}) => rowOf({ calls, totalMs: calls, ...fields });
const slow = (calls: number, fields = {}) => rowOf({ calls, totalMs: calls * 40, ...fields });

test("gives the rate and the percentiles of the last interval alone", async () => {
  const { project, shown, all } = watch("t.json");
  await expect.poll(all, { timeout: 30_000 }).toContain("Waiting for t.json");
  const idle = quick(5, { name: "idle" });
  writeAt(project, "t.json", 0, [quick(1000), idle]);
  await shown().toMatch(/since the start.*\nf +1000 /s);
  writeAt(project, "t.json", 10, [
    combineRows([quick(1000), slow(50, { errors: 5 })]),
    idle,
    quick(20, { name: "new" }),
  ]);
  await shown().toContain("the last 10.0 s");
  await shown().toMatch(
    /\nf +5.00 +0.500 +20.0% +40.0 ms +40.0 ms +40.0 ms +40.0 ms .*\nnew +2.00 .*\nidle +0 +0 +0.0% +- /,
  );
  expect(all()).not.toContain("\x1b");
});

test("marks no figure of a short interval whose calls were all timed", async () => {
  const { project, shown } = watch("t.json");
  writeAt(project, "t.json", 0, [quick(100)]);
  await shown().toContain("since the start");
  writeAt(project, "t.json", 0.5, [quick(200)]);
  await shown().toMatch(/the last 500 ms.*\nf +200 [^~]*$/s);
});

test.each([
  ["fewer calls", [quick(10)]],
  ["more calls, of other lengths", [slow(500)]],
  ["other functions", [quick(500, { name: "g" })]],
])("takes a snapshot with %s for a restart or reset", async (_, rows) => {
  const { project, shown } = watch("t.json");
  writeAt(project, "t.json", 0, [quick(100)]);
  await shown().toContain("since the start");
  writeAt(project, "t.json", 10, rows);
  await shown().toContain("since a restart or reset");
  writeAt(project, "t.json", 20, [combineRows([...rows, quick(30)])]);
  await shown().toMatch(/the last 10.0 s.*\n[fg] +3.00 /s);
});

test("adds up the rates of a folder's files, each over its own interval, and none of an earlier run", async () => {
  const { project, shown } = watch("runs");
  for (const file of ["a", "b", "old"]) writeAt(project, `runs/${file}.json`, 0, [quick(100)]);
  await shown().toMatch(/\nf +300 /);
  writeAt(project, "runs/a.json", 100, [quick(1100)]);
  writeAt(project, "runs/b.json", 200, [quick(1100)]);
  await shown().toMatch(/in 2 of 3 files.*\nf +15.0 /s);
  fs.rmSync(project.path("runs/a.json"));
  await shown().toMatch(/in 1 of 2 files.*\nf +5.00 /s);
});

test("names a damaged file, and goes on from its last good snapshot", async () => {
  const { project, shown, all } = watch("t.json", "--top", "1");
  writeAt(project, "t.json", 0, [quick(100), quick(1, { name: "g" })]);
  await shown().toContain("1 of 2 rows is left out");
  project.write({ "t.json": '{"format":1,' });
  await expect.poll(all, { timeout: 30_000 }).toContain("t.json: cut off");
  writeAt(project, "t.json", 10, [quick(200), quick(1, { name: "g" })]);
  await shown().toMatch(/\nf +10.0 /);
});

test("ends when its reader has gone", async () => {
  const { project, shown } = watch("t.json");
  writeAt(project, "t.json", 0, [quick(1)]);
  await shown().toContain("since the start");
  child.stdout.destroy();
  writeAt(project, "t.json", 1, [quick(2)]);
  expect(await once(child, "exit")).toEqual([0, null]);
});

test.each([
  [["-"], "needs a file or a folder"],
  [["t.json", "--out", "t.html"], "takes no --out"],
  [["t.json", "--watch=yes"], "--watch takes no value"],
  [["t.json", "--top", "0"], "--top takes a whole number"],
])("refuses %j", (args, message) => {
  expect(new Project().timed(["report", "--watch", ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("marks the self time of a function that calls a sampled one", async () => {
  const { project, shown } = watch("t.json");
  writeAt(project, "t.json", 0, [quick(1000, { notes: ["sampled-callee"] })]);
  await shown().toMatch(/\nf +1000 .* ~1.00 s /);
});
