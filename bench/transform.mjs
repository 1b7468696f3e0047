// Whether each front end's time grows in step with the size of a file, and with its number of timed functions.
// Then the time and memory of `auto: "all"`, for files of many shapes.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { transformSync } from "@babel/core";
import timedBabel from "ts-timed/babel";
import { transform } from "ts-timed/transform";
import timedTransformer from "ts-timed/transformer";
import { interleave, median, pairedRatio, printTable, verdict } from "./support/results.mjs";
import { SHAPES } from "./support/shapes.mjs";

const ts = createRequire(import.meta.url)("typescript");

/** Ten times the input may take this many times as long. Quadratic growth would give 100. */
const LINEAR = 15;

const FRONT_ENDS = {
  transform: (code) => transform(code, "a.js"),
  "TypeScript, whole": (code) =>
    ts.transpileModule(code, { transformers: { before: [timedTransformer(undefined, {}, { ts })] } }),
  "Babel, whole": (code) =>
    transformSync(code, { filename: "a.js", configFile: false, compact: true, plugins: [timedBabel] }),
};

function source(functions, bytesEach) {
  const line =
    '  if (rows.length > limit) log("There are more rows here than the limit allows", rows.length, limit);\n';
  const body = line.repeat(Math.ceil(bytesEach / line.length));
  return Array.from(
    { length: functions },
    (_, n) => `/** @timed */\nexport function f${n}(rows) {\n${body}  return rows;\n}\n`,
  ).join("");
}

const INPUTS = {
  "1 to 10 MB": [source(100, 10_000), source(1000, 10_000)],
  "1,000 to 10,000 functions": [source(1000, 1), source(10_000, 1)],
};

const rows = Object.entries(FRONT_ENDS).flatMap(([name, compile]) =>
  Object.entries(INPUTS).map(([input, [small, large]]) => {
    compile(small);
    const times = interleave({ small: () => compile(small), large: () => compile(large) }, 3);
    const ratio = pairedRatio(times.large, times.small);
    const both = [times.small, times.large].map((each) => `${median(each).toFixed(0)} ms`);
    return [`${name}: ${input}`, ...both, ratio.toFixed(1), `linear ${verdict(ratio, LINEAR)}`];
  }),
);
printTable("Transform time", [["", "small", "large", "ratio", "target"], ...rows]);

const HEAP_MB = 256;

/** How far one transform raises the heap of a new process at its fullest, in MB. It throws if the heap is too small. */
function peakMemory(code) {
  const program = `const { transform } = require("ts-timed/transform");
    const code = require("node:fs").readFileSync(0, "utf8");
    transform("function f() {}", "a.js", { auto: "all" });
    gc();
    const before = process.memoryUsage().heapUsed;
    const profiler = new (require("node:v8").GCProfiler)();
    profiler.start();
    transform(code, "a.js", { auto: "all" });
    gc();
    const sizes = profiler.stop().statistics.map(({ beforeGC }) => beforeGC.heapStatistics.usedHeapSize);
    console.log((Math.max(...sizes) - before) / 1e6);`;
  const args = [`--max-old-space-size=${HEAP_MB}`, "--expose-gc", "--input-type=commonjs", "-e", program];
  return Number(execFileSync(process.execPath, args, { input: code, encoding: "utf8", cwd: import.meta.dirname }));
}

const shapeRows = Object.entries(SHAPES).map(([name, make]) => {
  const [small, large] = [make(100_000), make(1_000_000)];
  const memory = { small: peakMemory(small), large: peakMemory(large) };
  const timeAll = (code) => () => transform(code, "a.js", { auto: "all" });
  timeAll(small)();
  const times = interleave({ small: timeAll(small), large: timeAll(large) }, 3);
  const ratios = [pairedRatio(times.large, times.small), memory.large / memory.small];
  return [
    name,
    `${median(times.large).toFixed(0)} ms`,
    ratios[0].toFixed(1),
    `${memory.large.toFixed(0)} MB`,
    ratios[1].toFixed(1),
    `linear ${verdict(Math.max(...ratios), LINEAR)}`,
  ];
});
printTable(`Every function of a 1 MB file, against 100 kB. Memory is with a heap of ${HEAP_MB} MB`, [
  ["", "time", "ratio", "memory", "ratio", "target"],
  ...shapeRows,
]);
