// The exporters, read by a real Prometheus server and by the real OpenTelemetry SDK. All of it stays on loopback.
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { createInterface } from "node:readline";
import { json, text } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { merge } from "../runtime/api/merge.ts";
import type { Snapshot } from "../runtime/model/types.ts";
import type { Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

const ODD_VALUE = 'a"} 1\n\\ 日本';
const children: ChildProcess[] = [];
let project: Project;

function start(command: string, args: string[]) {
  const child = project.spawn(command, args, { TIMED: "quiet" });
  children.push(child);
  return child;
}

async function listen(server: http.Server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

beforeAll(() => {
  project = installProject("monitoring");
  expect(project.node(["build.js"])).toMatchObject({ status: 0 });
});

afterAll(async () => {
  const running = children.filter((child) => child.pid && child.exitCode === null && child.signalCode === null);
  await Promise.all(running.map((child) => child.kill() && once(child, "exit")));
});

describe("Prometheus, scraping two processes", () => {
  let targets: { port: number; snapshot: Snapshot }[];
  let address: string;

  async function query(promql: string) {
    const response = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query: promql })}`);
    return (await response.json()).data.result.map(({ metric, value }) => ({ ...metric, value: Number(value[1]) }));
  }
  const figure = async (promql: string) => (await query(promql))[0].value;

  beforeAll(async () => {
    const serve = async (scale: string) => {
      const { stdout } = start(process.execPath, ["scraped.js", scale]);
      return JSON.parse((await once(createInterface(stdout), "line"))[0]);
    };
    targets = await Promise.all([serve("1"), serve("20")]);
    const probe = http.createServer();
    address = `127.0.0.1:${await listen(probe)}`;
    await once(probe.close(), "close");
    const static_configs = [{ targets: targets.map(({ port }) => `127.0.0.1:${port}`) }];
    project.write({
      "prometheus.yml": { scrape_configs: [{ job_name: "shop", scrape_interval: "1s", static_configs }] },
    });
    const flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data", `--web.listen-address=${address}`];
    await once(start("prometheus", [...flags, "--log.level=error"]), "spawn");
    await vi.waitFor(async () => expect(await figure("sum(up)")).toBe(2), { timeout: 120_000, interval: 500 });
  });

  test("promtool finds nothing wrong", async () => {
    const input = await (await fetch(`http://127.0.0.1:${targets[0].port}/metrics`)).text();
    expect(input).toContain("timed_duration_seconds_bucket{");
    expect(project.exec("promtool", ["check", "metrics"], { input })).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
  });

  test("histogram_quantile agrees with merge to within a bucket, and the counts exactly", async () => {
    const row = merge(...targets.map((target) => target.snapshot)).functions.find(({ name }) => name === "hash");
    for (const percent of [50, 90, 99]) {
      const buckets = 'sum by (le) (timed_duration_seconds_bucket{function="hash"})';
      const ms = 1000 * (await figure(`histogram_quantile(${percent / 100}, ${buckets})`));
      const bucketStartMs = 2 ** Math.floor(Math.log2(row[`p${percent}Ms`]));
      expect(ms / bucketStartMs).toBeGreaterThan(0.999);
      expect(ms / bucketStartMs).toBeLessThan(2.001);
    }
    expect(await figure('sum(timed_duration_seconds_sum{function="hash"})')).toBeCloseTo(row.totalMs / 1000, 8);
    expect(await figure('sum(timed_calls_total{team="identity"})')).toBe(400);
    expect(await figure("sum(timed_errors_total)")).toBe(20);
  });

  test("a sampled function counts every call, and times a tenth", async () => {
    expect(await figure('sum(timed_calls_total{function="checksum"})')).toBe(400);
    expect(await figure('sum(timed_duration_seconds_count{function="checksum"})')).toBe(40);
  });

  test("labels arrive as they were", async () => {
    expect(await query('sort(sum by (by) (timed_calls_total{label_le="ours",cost_centre="7"}))')).toEqual([
      { by: ODD_VALUE, value: 2 },
      { by: "1", value: 4 },
    ]);
  });
});

/** Runs a program against a stub of a collector, and gives what that received. */
async function collect(program: string, route: string) {
  const requests = [];
  const receiver = http.createServer(async (request, response) => {
    requests.push(await json(request));
    response.setHeader("Content-Type", "application/json").end("{}");
  });
  const child = start(process.execPath, [program, `http://127.0.0.1:${await listen(receiver)}${route}`]);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]);
  receiver.close();
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return { requests, stdout };
}

test("the OpenTelemetry SDK exports each call as a span under its caller's, or under one made active since", async () => {
  const { requests } = await collect("tracing.built.js", "/v1/traces");
  const spans = requests.flatMap(({ resourceSpans }) => resourceSpans[0].scopeSpans.flatMap((each) => each.spans));
  const pathOf = ({ name, parentSpanId }) =>
    parentSpanId ? `${pathOf(spans.find(({ spanId }) => spanId === parentSpanId))} > ${name}` : name;
  const request = ["cache", "cache > query", "page", "page > query"];
  const ownTraces = ["query", "query"]; // Each page begins one, under ROOT_CONTEXT.
  expect(spans.map(pathOf).sort()).toEqual([
    "GET /a",
    ...request.map((path) => `GET /a > ${path}`),
    ...request,
    ...ownTraces,
  ]);

  const failed = spans.filter(({ status }) => status.code === 2);
  expect(failed.map(pathOf).sort()).toEqual(["GET /a > cache > query", "cache > query"]);
  expect(Object.fromEntries(failed[0].attributes.map(({ key, value }) => [key, Object.values(value)[0]]))).toEqual({
    "code.function.name": "query",
    "code.file.path": "tracing.js",
    "code.line.number": 18,
    "timed.by": "missing",
    team: "billing",
  });
  expect(BigInt(failed[0].endTimeUnixNano) - BigInt(failed[0].startTimeUnixNano)).toBeGreaterThan(3_000_000n);
  expect(JSON.stringify(requests)).not.toContain("a secret");
});

test("the OpenTelemetry SDK exports the metrics over OTLP", async () => {
  const { requests, stdout } = await collect("pushing.js", "/v1/metrics");
  const [first, afterReset] = requests.map(({ resourceMetrics: [{ resource, scopeMetrics }] }) => {
    expect(resource.attributes).toContainEqual({ key: "service.name", value: { stringValue: "shop" } });
    const { metrics } = scopeMetrics.find(({ scope }) => scope.name === "ts-timed");
    return Object.fromEntries(metrics.map((metric) => [metric.name, metric]));
  });
  const point = (metric, attribute: string) =>
    (metric.sum ?? metric.histogram).dataPoints.find(({ attributes }) =>
      attributes.some(({ value }) => value.stringValue === attribute),
    );
  const CUMULATIVE = 2;
  expect(first["timed.duration"]).toMatchObject({ unit: "s", histogram: { aggregationTemporality: CUMULATIVE } });
  expect(first["timed.calls"].sum).toMatchObject({ isMonotonic: true, aggregationTemporality: CUMULATIVE });

  const row = JSON.parse(stdout).functions.find(({ name }) => name === "hash");
  const hash = point(first["timed.duration"], "hash");
  expect(hash).toMatchObject({ count: 400, min: row.minMs / 1000, max: row.maxMs / 1000 });
  expect(hash.sum).toBeCloseTo(row.totalMs / 1000, 8);
  expect(hash.bucketCounts.reduce((a, b) => a + b)).toBe(400);
  expect(point(first["timed.errors"], "hash").asInt).toBe(40);
  expect(point(first["timed.calls"], "checksum").asInt).toBe(400);
  expect(point(first["timed.duration"], "checksum").count).toBe(40);
  expect(point(first["timed.calls"], ODD_VALUE).asInt).toBe(2);

  const restarted = point(afterReset["timed.calls"], "hash");
  expect(restarted.asInt).toBe(200);
  expect(BigInt(restarted.startTimeUnixNano)).toBeGreaterThanOrEqual(BigInt(hash.timeUnixNano));
  expect(Math.abs(Number(hash.timeUnixNano) / 1e6 - Date.now())).toBeLessThan(300_000);
});
