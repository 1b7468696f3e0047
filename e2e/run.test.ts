// `timed run` from the packed package, on each Node with each compiler.
import { describe, expect, test } from "vitest";
import { realCallerTests } from "../test/cli/real-callers-suite.ts";
import { neighbourTests } from "../test/cli/run-neighbours-suite.ts";
import { channelTests, SOME_SIGNALS, signalTests } from "../test/cli/run-parent-suite.ts";
import { compiledProfileTests, profileTests } from "../test/cli/run-profile-suite.ts";
import { ownLoaderTests, processTests, tsconfigTests, typeScriptTests } from "../test/cli/run-suite.ts";
import { sqliteTests, undisturbedTests } from "../test/cli/undisturbed-suite.ts";
import { runnersOn } from "./support/runners.ts";

describe.each(["22", "24", "26"])("processes on Node %s", (version) => {
  processTests(runnersOn(version));
  signalTests(runnersOn(version), SOME_SIGNALS);
  channelTests(runnersOn(version));
  neighbourTests(runnersOn(version));
  profileTests(runnersOn(version));
});

describe.each(["24", "26"])("the sampler on Node %s", (version) => {
  undisturbedTests(runnersOn(version));
  sqliteTests(runnersOn(version));
});

describe("callers on Node 26", () => realCallerTests(runnersOn("26")));

test("the options of Node's configuration file hold", () => {
  const runner = runnersOn("24")({
    "node.config.json": { nodeOptions: { require: ["./first.cjs"], "max-http-header-size": 65536 } },
    "first.cjs": "globalThis.first = true;",
    "main.cjs": 'function main() { console.log(globalThis.first, require("http").maxHeaderSize); } main();',
  });
  const run = runner.measure(["--", "node", "--experimental-default-config-file", "main.cjs"]);
  expect(run).toMatchObject({ stdout: "true 65536\n", calls: { main: 1 } });
});

describe.each([
  ["tsx", "20"],
  ["tsx", "26"],
  ["typescript-7.1", "22"],
  [undefined, "24"],
])("the profile with the compiler %s on Node %s", (compiler, version) =>
  compiledProfileTests(runnersOn(version, compiler)),
);

describe.each(["20.19", "22.3"])("signals on Node %s", (version) => signalTests(runnersOn(version), SOME_SIGNALS));

describe.each(["20", "22", "24", "26"])("tsx on Node %s", (version) => typeScriptTests(runnersOn(version, "tsx")));

describe.each([
  ["typescript-5.0", "20"],
  ["typescript-7.1", "20"],
  ["typescript-5.9", "22.19"],
  ["typescript-6", "24"],
  ["typescript-7.1", "26"],
])("%s on Node %s", (compiler, version) => {
  typeScriptTests(runnersOn(version, compiler));
  ownLoaderTests(runnersOn(version, compiler));
  tsconfigTests(runnersOn(version, compiler));
});

describe.each(["22.19", "24"])("type stripping on Node %s", (version) => {
  typeScriptTests(runnersOn(version), ["module", undefined]);
  ownLoaderTests(runnersOn(version));
});

describe("type stripping on Node 26", () => ownLoaderTests(runnersOn("26")));

test.each([
  ["20", undefined, 2],
  ["20", "typescript-7.0", 2],
  ["26", undefined, 1],
])("Node %s with the compiler %s says what to install for an enum", (version, compiler, status) => {
  const run = runnersOn(version, compiler)({ "main.ts": "enum A { B }" }).run(["main.ts"]);
  expect(run).toMatchObject({ status, stderr: expect.stringContaining("npm install --save-dev tsx") });
});
