// A function whose result was not followed, or was followed only after it had stood down, in the command's reports.
import fs from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { prometheusText } from "../../runtime/exporters/prometheus.ts";
import { isSampled, sumOf, waitOf } from "../../runtime/model/figures.ts";
import { run } from "../support/programs.ts";
import { Project } from "../support/project.ts";
import { Runner } from "./run-suite.ts";

describe("a row that was timed only to the return", () => {
  const { project, shown } = run(
    `import { metricProducer } from "ts-timed/otel";
    /** @timed */ function find() { tick(2); return new Proxy({}, {}); }
    /** @timed */ function main() { tick(1); find(); }
    main();
    const [{ metrics }] = (await metricProducer().collect()).resourceMetrics.scopeMetrics;
    show(metrics.find(({ descriptor }) => descriptor.name === "timed.unfollowed").dataPoints);`,
    { timed: "tree,json:timings.json" },
  );
  const report = (...args: string[]) => project.timed(["report", "timings.json", "timings.json", ...args]).stdout;

  test.each([
    ["table", /^find +2 +0 +>4.00 ms +4.00 ms +>2.00 ms/m, /^main +2 +0 +6.00 ms/m],
    ["tree", /^ +find +2 +1x +>4.00 ms/m, /^main +2 +6.00 ms/m],
    ["markdown", /`find` \| 2 \| 0 \| >4.00 ms/, /`main` \| 2 \| 0 \| 6.00 ms/],
    ["csv", /^"find".*"returns-thenable"/m, /^"main"(?!.*returns)/m],
    ["folded", /^main;find > 4000$/m, /^main 2000$/m],
  ])("says so in the format %s", (format, marked, unmarked) => {
    const text = report("--format", format);
    expect(text).toMatch(marked);
    expect(text).toMatch(unmarked);
  });

  test("says so in pprof, and to Prometheus and OpenTelemetry", () => {
    const { stdout } = project.timed(["report", "timings.json", "--out", "a.pprof"]);
    expect(gunzipSync(fs.readFileSync(project.path("a.pprof"))).toString(), stdout).toContain("find >");
    const gauges = prometheusText(JSON.parse(project.read("timings.json"))).match(/^timed_unfollowed.*/gm);
    expect(gauges).toEqual(['timed_unfollowed{function="find",file="main.mjs",line="2"} 1']);
    expect(shown[0]).toMatchObject([{ attributes: { "code.function.name": "find" }, value: 1 }]);
  });
});

test.each(["1", "cached"])("a function that stood down while it returned %s has its later promises timed", (hit) => {
  const project = new Project({
    "package.json": {},
    "main.mjs": `import { setTimeout as sleep } from "node:timers/promises";
      const cached = {}, fail = () => Promise.reject();
      function get(isMiss) { return isMiss ? sleep(40).then(fail) : ${hit}; }
      async function main() {
        for (let call = 0; call < 1e6; call++) get(false);
        for (const _ of [1, 2, 3]) await get(true).catch(() => {});
      }
      await main();`,
  });
  new Runner(project).measure(["--defaults", "await", "main.mjs"]);
  const { functions, tree } = JSON.parse(project.read("out.json"));
  // A sample that lacks the frame of `main` gives `get` a second node.
  const [[row], nodes] = [functions, tree].map((list) => list.filter(({ name }) => name === "get"));
  expect(row).toMatchObject({ calls: 1e6 + 3, errors: 3, lines: [{ pauses: 3 }] });
  expect(isSampled(row)).toBe(true);
  for (const each of [[row], nodes]) expect(sumOf(each, waitOf)).toBeGreaterThan(100);
});
