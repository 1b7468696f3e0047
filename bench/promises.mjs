// What it costs to follow the promise that a plain function returns, beside prom-client doing so with `finally`.
import { formatCost, race } from "./support/race.mjs";
import { printTable, verdict } from "./support/results.mjs";

const CONTENDERS = {
  untimed: {},
  floor: {
    setUp: "const now = performance.now.bind(performance); const sum = new Float64Array(1);",
    around: (value) => `const start = now(); const result = ${value}; sum[0] += now() - start; return result;`,
  },
  "ts-timed": { tag: "/** @timed */" },
  "prom-client": {
    setUp: `import { Histogram } from "prom-client";
      const series = new Histogram({ name: "duration_seconds", help: "Duration", labelNames: ["name"] }).labels("work");`,
    around: (value) => `const end = series.startTimer(); return ${value}.finally(() => end());`,
  },
};

const PROMISES = { pending: "Promise.resolve(x).then(next)", "settled already": "Promise.resolve(next(x))" };

const results = [];
for (const value of Object.values(PROMISES)) {
  const shape = ({ tag = "", around = (result) => `return ${result};` }) =>
    `const next = (x) => (x + 1) | 0;
    ${tag} function work(x) { ${around(value)} }
    async function run(count) { let x = 0; for (let i = 0; i < count; i++) x = await work(x); return x; }`;
  results.push(await race(CONTENDERS, { shape, warmUpCalls: 5e5 }));
}
const names = Object.keys(CONTENDERS);
const verdicts = results.map(([, , ours, theirs]) => verdict(ours.ns, theirs.ns));
printTable("Added cost of an awaited call that returns a promise, in floors", [
  ["", ...Object.keys(PROMISES)],
  ...names.map((name, index) => [name, ...results.map((costs) => formatCost(costs[index]))]).slice(1),
  ["target: under prom-client", ...verdicts],
]);
