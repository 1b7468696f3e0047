// What timing adds to a call with three awaits, beside the floor: the eight clock reads of its four stretches.
import { formatCost, race } from "./support/race.mjs";
import { printTable, verdict } from "./support/results.mjs";

const FLOOR = {
  setUp: "const now = performance.now.bind(performance); const sum = new Float64Array(1);",
  open: "sum[0] -= now();",
  close: "sum[0] += now();",
};
const CONTENDERS = {
  untimed: {},
  floor: FLOOR,
  "the floor, in an AsyncLocalStorage": {
    ...FLOOR,
    setUp: `${FLOOR.setUp} import { AsyncLocalStorage } from "node:async_hooks"; new AsyncLocalStorage().enterWith(1);`,
  },
  "ts-timed": { tag: "/** @timed */", target: 1.35 },
  "ts-timed, every=100": { tag: "/** @timed every=100 */", target: 1.35 },
  "ts-timed, TIMED=off": { tag: "/** @timed */", env: { TIMED: "off" }, target: 0.05 },
  "ts-timed, TIMED=tree": { tag: "/** @timed */", env: { TIMED: "quiet,tree" }, target: 3 },
};

function shape({ tag = "", open = "", close = "" }) {
  return `${tag} async function work(x) { ${open} ${`${close} await 0; ${open}\n`.repeat(3)} ${close} return (x + 1) | 0; }
    async function run(count) { let x = 0; for (let i = 0; i < count; i++) x = await work(x); return x; }`;
}

const costs = await race(CONTENDERS, { shape, warmUpCalls: 5e5 });
printTable("Added cost of a call with three awaits, in floors", [
  ["", "cost", "target"],
  ...Object.entries(CONTENDERS)
    .map(([name, { target }], index) => [
      name,
      formatCost(costs[index]),
      target && `${target} ${verdict(costs[index].ratio, target)}`,
    ])
    .slice(1),
]);
