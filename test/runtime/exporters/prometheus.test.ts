import { expect, test } from "vitest";
import { runOnClock } from "../../cli/programs.ts";
import { Project } from "../../support/project.ts";

function samplesOf(source: string, argument = "") {
  const { stdout } = runOnClock(`${source}
    import { prometheusText } from "ts-timed/prometheus";
    process.stdout.write(prometheusText(${argument}));`);
  expect(stdout.endsWith("\n")).toBe(true);
  return stdout.split("\n").filter((line) => line && !line.startsWith("#"));
}

const callLines = (source: string, argument = "") =>
  samplesOf(source, argument).flatMap((line) => /^timed_calls_total(.*)/.exec(line)?.[1] ?? []);

test("buckets are cumulative and in seconds", () => {
  const samples = samplesOf(`/** @timed */ function f(ms) { spend(ms); if (ms > 9) throw 0; }
    times(4, (i) => f([0.999, 1.001, 3, 1e6][i]));`);
  const labels = 'function="f",file="main.mjs",line="1"';
  const bucket = (le: string, count: number) => `timed_duration_seconds_bucket{${labels},le="${le}"} ${count}`;
  expect(samples.slice(11, 15)).toEqual([
    bucket("0.0005", 0),
    bucket("0.001", 1),
    bucket("0.002", 2),
    bucket("0.004", 3),
  ]);
  expect(samples.slice(31)).toEqual([
    bucket("524.288", 3),
    bucket("+Inf", 4),
    `timed_duration_seconds_sum{${labels}} 1000.005`,
    `timed_duration_seconds_count{${labels}} 4`,
    `timed_calls_total{${labels}} 4`,
    `timed_errors_total{${labels}} 1`,
    `timed_self_busy_seconds_total{${labels}} 1000.005`,
  ]);
});

test("a sampled function has exact counters, and a histogram of only the timed calls", () => {
  const samples = samplesOf("/** @timed every=10 */ function f(i) { spend(2); if (i % 4) throw 0; } times(100, f);");
  expect(samples.slice(-6, -1).map((line) => Number(line.split(" ")[1]))).toEqual([
    10,
    expect.closeTo(0.02, 3),
    10,
    100,
    75,
  ]);
});

test("a sampled function's sum never falls, even after a cold first call", () => {
  const { stdout } = runOnClock(`import { prometheusText } from "ts-timed/prometheus";
    /** @timed every=10 */ function f(i) { spend(i === 0 ? 1003 : 0.01); }
    times(50, (i) => { f(i); console.log(/_sum.* (.*)/.exec(prometheusText())[1]); });`);
  const sums = stdout.trim().split("\n").map(Number);
  expect(sums).toHaveLength(50);
  expect(sums).toEqual(sums.toSorted((a, b) => a - b));
  expect(sums[49]).toBeCloseTo(1.00304, 5);
});

test("no two series are the same", () => {
  const source = `{ /** @timed */ function f() {} f(); } { /** @timed */ function f() {} f(); }
    /** @timed by=v */ function f(v) {} [1, "1", "", "\\ud800", "\\ud801"].forEach((v) => f(v));`;
  expect(callLines(source)).toEqual([
    '{function="f",file="main.mjs",line="1"} 1',
    '{function="f",file="main.mjs",line="1",ordinal="2"} 1',
    '{function="f",file="main.mjs",line="2",by="1"} 2',
    '{function="f",file="main.mjs",line="2"} 1',
    '{function="f",file="main.mjs",line="2",by="\ufffd"} 2',
  ]);
});

test("label values are escaped, and label names are made legal and kept from ours", () => {
  const tag = "by=v label.le=1 label.file=2 label.a.b=3 label.a-b=4 label.__name__=5 label.größe=6 label.job=7";
  expect(callLines(`/** @timed ${tag} */ function f(v) {} f('"} 1\\n\\\\');`)).toEqual([
    String.raw`{function="f",file="main.mjs",line="1",by="\"} 1\n\\",label___name__="5",a_b="4",label_a_b="3",` +
      'label_file="2",gr__e="6",label_job="7",label_le="1"} 1',
  ]);
});

test("takes a snapshot, and starts again after a reset", () => {
  const source = `/** @timed */ function f() {} import { merge, reset, snapshot } from "ts-timed";
    times(3, f); const before = snapshot(); reset(); f();`;
  expect(callLines(source)).toEqual([expect.stringMatching(/ 1$/)]);
  expect(callLines(source, "merge(before, snapshot())")).toEqual([expect.stringMatching(/ 4$/)]);
});

test("both exporters load by require, and start no output", () => {
  const project = new Project();
  const script = `require("ts-timed/otel").metricProducer(); console.log(require("ts-timed/prometheus").prometheusText())`;
  const { stdout, stderr } = project.node(["-e", script], { env: { TIMED: "table" } });
  expect(stdout).toContain("# TYPE timed_duration_seconds histogram\n");
  expect(stderr).toBe("");
});
