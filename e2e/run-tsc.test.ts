// `timed run` against `tsc && node`, with each compiler on a Node of its own.
import { describe } from "vitest";
import { ALL_SETUPS, differentialTests, projectTests } from "../test/cli/run-tsc-suite.ts";
import { runnersOn } from "./support/runners.ts";

describe.each([
  ["typescript-5.0", "20.19"],
  ["typescript-5.9", "22"],
  ["typescript-6", "24"],
  ["typescript-7.1", "26"],
])("the output of %s on Node %s", (compiler, version) => {
  differentialTests(runnersOn(version, compiler), ALL_SETUPS);
  projectTests(runnersOn(version, compiler));
});

describe.each(["22.3", "22.19"])("the output of TypeScript on Node %s", (version) =>
  differentialTests(runnersOn(version, "typescript-6"), ["Nest 10", "nodenext as modules"]),
);
