// The programs that `calls.mjs` races. Each contender says how one function is written, and each shape calls it.

/** `around` puts bookkeeping inside a body, where it costs least. */
const inside = (before, after) => (value) => `${before} try { return ${value}; } finally { ${after} }`;

export const CONTENDERS = {
  untimed: {},
  // A bound `now` is the cheapest way to write the two reads. Through the global `performance` they cost a fifth more.
  floor: {
    setUp: `const now = performance.now.bind(performance); const sum = new Float64Array(1);`,
    around: (value) => `const start = now(); const result = ${value}; sum[0] += now() - start; return result;`,
  },
  "ts-timed": { tag: "@timed" },
  // With a list of its own the function starts on the slow path, and has to leave it.
  "ts-timed, after configure()": {
    tag: "@timed",
    env: { TIMED: "" },
    setUp: `import { configure } from "ts-timed";
      configure({ output: "ndjson:/dev/null" }); process.once("message", () => setImmediate(configure, { output: "quiet" }));`,
  },
  "ts-timed, every=auto": { tag: "@timed every=auto" },
  "ts-timed, every=100": { tag: "@timed every=100" },
  "ts-timed, TIMED=off": { tag: "@timed", env: { TIMED: "off" } },
  "hand-written wrapper": {
    setUp: `import { performance } from "node:perf_hooks";
      const stats = new Map();
      function record(name, ms) {
        let row = stats.get(name);
        if (!row) stats.set(name, (row = { calls: 0, total: 0, min: Infinity, max: 0 }));
        row.calls++; row.total += ms; row.min = Math.min(row.min, ms); row.max = Math.max(row.max, ms);
      }
      const wrap = (fn) => fn.constructor.name === "AsyncFunction"
        ? async function (...args) {
            const start = performance.now();
            try { return await fn.apply(this, args); } finally { record(fn.name, performance.now() - start); }
          }
        : function (...args) {
            const start = performance.now();
            try { return fn.apply(this, args); } finally { record(fn.name, performance.now() - start); }
          };`,
    wraps: true,
  },
  "performance.timerify": {
    setUp: `import { createHistogram, performance } from "node:perf_hooks";
      const wrap = (fn) => performance.timerify(fn, { histogram: createHistogram() });`,
    wraps: true,
  },
  "prom-client": {
    setUp: `import { Histogram } from "prom-client";
      const histogram = new Histogram({ name: "duration_seconds", help: "Duration", labelNames: ["name"] });`,
    each: (name) => `const ${name}Series = histogram.labels("${name}");`,
    around: (value, name) => inside(`const end = ${name}Series.startTimer();`, "end();")(value),
  },
  OpenTelemetry: {
    setUp: `import { performance } from "node:perf_hooks";
      import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
      class Reader extends MetricReader { async onForceFlush() {} async onShutdown() {} }
      const histogram = new MeterProvider({ readers: [new Reader()] }).getMeter("bench").createHistogram("duration");`,
    each: (name) => `const ${name}Attributes = { name: "${name}" };`,
    around: (value, name) =>
      inside(
        "const start = performance.now();",
        `histogram.record(performance.now() - start, ${name}Attributes);`,
      )(value),
  },
};

function define({ tag, around, each, wraps }, name, keyword, value) {
  const body = around ? around(value, name) : `return ${value};`;
  return {
    before: each?.(name) ?? "",
    code: `${tag ? `/** ${tag} */` : ""} ${keyword} ${name}(x) { ${body} }`,
    wrap: (target) => (wraps ? `${target} = wrap(${target});` : ""),
  };
}

function declare(contender, name, keyword = "function", value = "(x + 1) | 0") {
  const { before, code, wrap } = define(contender, name, keyword, value);
  return `${before}\n${code}\n${wrap(name)}`;
}

const loop = (call, keyword = "") =>
  `${keyword} function run(count) { let x = 0; for (let i = 0; i < count; i++) x = ${call}; return x; }`;

export const SHAPES = {
  sync: (contender) => `${declare(contender, "work")}\n${loop("work(x)")}`,
  async: (contender) => `${declare(contender, "work", "async function")}\n${loop("await work(x)", "async")}`,
  // Each object is kept, so that V8 has to make it in the untimed program too. The plugin sees that a literal has no `then`.
  literal: (contender) =>
    `let kept; ${declare(contender, "work", "function", "{ next: (x + 1) | 0 }")}\n${loop("(kept = work(x)).next")}`,
  object: (contender) =>
    `let kept; ${declare(contender, "work", "function", "(kept = { next: (x + 1) | 0 })")}\n${loop("work(x).next")}`,
  method(contender) {
    const { before, code, wrap } = define(contender, "work", "", "(x + this.step) | 0");
    return `${before}\nclass Counter { step = 1; ${code} }\n${wrap("Counter.prototype.work")}
      const counter = new Counter();\n${loop("counter.work(x)")}`;
  },
  many(contender) {
    const names = Array.from({ length: 1000 }, (_, index) => `work${index}`);
    return `${names.map((name) => declare(contender, name)).join("\n")}
      const all = [${names}];\n${loop("all[i % 1000](x)")}`;
  },
};
