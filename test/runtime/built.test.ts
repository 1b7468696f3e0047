import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { RELEASE } from "../../runtime/platform/shared.ts";
import { run } from "../support/programs.ts";
import { CHECKOUT } from "../support/project.ts";

const read = (file: string) => fs.readFileSync(path.join(CHECKOUT, file), "utf8");

test("the runtime knows its release", () => {
  expect(RELEASE).toBe(JSON.parse(read("package.json")).version);
});

test("code built by 0.1.0 runs on this runtime", () => {
  const { rows, printed } = run(read("fixtures/built/0.1.0.mjs"), { options: { enabled: false } });
  expect(rows).toMatchObject([
    { name: "plain", calls: 2, errors: 1, totalMs: 1 },
    { name: "later", totalMs: 2, selfMs: null },
    { name: "steps", totalMs: 3 },
    { name: "waits", totalMs: 4, labels: { team: "a" } },
    { name: "sampled", calls: 2, slow: 1, totalMs: 10 },
    { name: "grouped", by: 1, totalMs: 6 },
    { name: "Box.open", by: 7 },
    { name: "Box.open", by: "(unreadable)" },
  ]);
  expect(printed[0]).toBe("waits took 4000 us");
});

test("code built by 0.2.0 runs on this runtime", () => {
  const { rows, printed } = run(read("fixtures/built/0.2.0.mjs"), { options: { enabled: false } });
  expect(Object.fromEntries(rows.map((row) => [row.context ?? row.name, row]))).toMatchObject({
    plain: { calls: 2, errors: 1, totalMs: 1 },
    later: { totalMs: 15, busyMs: 5, maxBlockMs: 4 },
    steps: { selfBusyMs: 3 },
    rows: { busyMs: 4, selfBusyMs: 1 },
    reads: { busyMs: 6, selfBusyMs: 2 },
    unfollowed: { totalMs: 5, busyMs: null },
    waits: { totalMs: 4, labels: { team: "a" } },
    sampled: { calls: 2, slow: 1, totalMs: 10 },
    grouped: { by: 1, totalMs: 7 },
    "rows.map in grouped": { totalMs: 1 },
    "Derived.constructor": { totalMs: 8 },
  });
  expect(rows.filter((row) => row.lines)).toEqual([]);
  expect(printed[0]).toBe("waits took 4000 us");
});

test("code built by 0.3.0 runs on this runtime", () => {
  const { rows, printed } = run(read("fixtures/built/0.3.0.mjs"), { options: { enabled: false } });
  const paused = (line, pausedMs) => ({ line, pausedMs });
  const ran = (line, hits, runMs) => ({ line, hits, runMs });
  expect(Object.fromEntries(rows.map((row) => [row.context ?? row.name, row]))).toMatchObject({
    plain: { calls: 2, errors: 1, totalMs: 1 },
    later: { totalMs: 15, busyMs: 5, maxBlockMs: 4, lines: [paused(2, 2), paused(3, 8)] },
    steps: { selfBusyMs: 3 },
    rows: { busyMs: 4, selfBusyMs: 1 },
    reads: { busyMs: 6, selfBusyMs: 2 },
    unfollowed: { totalMs: 5, busyMs: null },
    waits: { totalMs: 5, labels: { team: "a" }, lines: [paused(8, 4), paused(9, 1)] },
    sampled: { calls: 2, slow: 1, totalMs: 10 },
    grouped: { by: 1, totalMs: 7 },
    "rows.map in grouped": { totalMs: 1 },
    statements: { lines: [ran(12, 1, 1), ran(13, 1, 0), ran(14, 2, 5)] },
    both: { lines: [ran(15, 1, 1), { ...ran(16, 1, 0), pausedMs: 2 }] },
    "Derived.constructor": { totalMs: 8 },
  });
  expect(printed[0]).toBe("waits took 4000 us");
});
