import { AggregationTemporality, DataPointType } from "@opentelemetry/sdk-metrics";
import { expect, test } from "vitest";
import { runOnClock } from "../../cli/programs.ts";
import { Project } from "../../support/project.ts";

/** What the real SDK's reader gives at each `await collect()`. */
function collections(source: string) {
  const { stdout } = runOnClock(`${source}
    import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
    import { metricProducer } from "ts-timed/otel";
    var reader;
    async function collect() {
      if (!reader) {
        reader = new MetricReader({ metricProducers: [metricProducer()] });
        new MeterProvider({ readers: [reader] });
      }
      const { resourceMetrics, errors } = await reader.collect();
      if (errors.length > 0) throw errors[0];
      console.log(JSON.stringify(resourceMetrics.scopeMetrics[0]?.metrics ?? []));
    }`);
  return JSON.parse(`[${stdout.trim().replaceAll("\n", ",")}]`);
}

const epochMs = ([seconds, nanoseconds]: number[]) => seconds * 1e3 + nanoseconds / 1e6;

test("gives a histogram of the timed calls and exact counters", () => {
  const [none, [duration, calls, errors]] = collections(`/** @timed every=2 by=kind label.team=a label.timed.by=b */
    function f(kind, i) { spend(i < 2 ? 1.5 : 3); if (i === 1) throw 0; }
    await collect(); times(6, (i) => f(7, i)); await collect();`);
  expect(none).toEqual([]);
  const aggregationTemporality = AggregationTemporality.CUMULATIVE;
  expect(duration).toMatchObject({
    descriptor: { name: "timed.duration", unit: "s" },
    dataPointType: DataPointType.HISTOGRAM,
    aggregationTemporality,
  });
  const [{ attributes, value }] = duration.dataPoints;
  expect(attributes).toEqual({
    "code.function.name": "f",
    "code.file.path": "main.mjs",
    "code.line.number": 2,
    "timed.by": "7",
    team: "a",
    "label_timed.by": "b",
  });
  expect(value).toMatchObject({ count: 3, sum: expect.closeTo(0.0075, 4), min: 0.0015, max: 0.003 });
  const { boundaries, counts } = value.buckets;
  expect(counts).toHaveLength(boundaries.length + 1);
  expect(counts.flatMap((count, index) => (count ? `${count} to ${boundaries[index]}` : []))).toEqual([
    "1 to 0.002",
    "2 to 0.004",
  ]);
  const counter = { dataPointType: DataPointType.SUM, isMonotonic: true, aggregationTemporality };
  expect(calls).toMatchObject({ ...counter, descriptor: { name: "timed.calls" }, dataPoints: [{ value: 6 }] });
  expect(errors).toMatchObject({ ...counter, descriptor: { name: "timed.errors" }, dataPoints: [{ value: 1 }] });
});

test("the start time stays put until a reset, and then follows the last point", () => {
  const [first, second, third] = collections(`import { reset } from "ts-timed";
    let wall = 1e12; Date.now = () => wall;
    /** @timed */ function f() { spend(1000); wall += 1001; }
    f(); await collect(); f(); await collect(); f(); reset(); f(); await collect();`).map(([, calls]) => {
    const [{ value, startTime, endTime }] = calls.dataPoints;
    return [value, epochMs(startTime) - 1e12, epochMs(endTime) - 1e12];
  });
  expect(first).toEqual([1, 1, 1001]);
  expect(second).toEqual([2, 1, 2002]);
  expect(third).toEqual([1, 3004, 4004]);
});

test("its type fits the SDK's, and names no other package", () => {
  const project = new Project({
    "use.mts": `import type { MetricProducer } from "@opentelemetry/sdk-metrics";
      import { metricProducer } from "ts-timed/otel";
      export const producer: MetricProducer = metricProducer();`,
  });
  const options = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--lib", "es2022"];
  expect(project.node(["node_modules/typescript/lib/tsc.js", ...options, "use.mts"])).toMatchObject({ status: 0 });
  expect(project.read("node_modules/ts-timed/dist/otel.d.ts")).not.toMatch(/^import|import\(/m);
});
