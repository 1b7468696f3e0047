// Whether each front end's time grows in step with the size of a file, and with its number of timed functions.
import { createRequire } from "node:module";
import { transformSync } from "@babel/core";
import timedBabel from "ts-timed/babel";
import { transform } from "ts-timed/transform";
import timedTransformer from "ts-timed/transformer";
import { interleave, median, pairedRatio, printTable, verdict } from "./support/results.mjs";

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
