import { expect, test } from "vitest";
import { askerFinder } from "../../cli/run/io-tables.ts";
import { rowOf } from "../cli/programs.ts";

const COMMAND = { kind: "redis", name: "redis GET", file: "", line: 0 } as const;

test.each([
  [1, "jobs.ts:4"],
  [9, ""],
])("a command with 5 ms under a function and %d ms under none is asked at %j", (rootMs, place) => {
  const figures = { calls: 1, errors: 0, busyMs: 0, selfBusyMs: 0 };
  const tree = [
    { name: "add", file: "jobs.ts", line: 4, parent: null, totalMs: 6, ...figures },
    { ...COMMAND, parent: 0, totalMs: 5, ...figures },
    { ...COMMAND, parent: null, totalMs: rootMs, ...figures },
  ];
  expect(askerFinder({ format: 1, functions: [], tree })(rowOf(COMMAND))).toBe(place);
});
