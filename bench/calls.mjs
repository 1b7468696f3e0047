// What timing adds to a call, beside the floor: two bare clock reads in a function of the same shape.
import { fork } from "node:child_process";
import { transform } from "ts-timed/transform";
import { CONTENDERS, program, SHAPES } from "./support/contenders.mjs";
import { printTable } from "./support/results.mjs";
import { scratch } from "./support/scratch.mjs";

const TARGETS = { "ts-timed": 1.2, "ts-timed, every=100": 0.1, "ts-timed, TIMED=off": 0.05 };
const ROUNDS = 50;
const ROUND_NS = 4e6;
const COLUMNS = {
  sync: { shape: SHAPES.sync },
  async: { shape: SHAPES.async },
  method: { shape: SHAPES.method },
  // These all grow hot at one moment, and V8's short queue then leaves most of them unoptimised for minutes.
  "1,000 in turn": { shape: SHAPES.many, launches: 2, warmUpCalls: 2e6 },
  "the same, optimised": {
    shape: SHAPES.many,
    launches: 2,
    warmUpCalls: 10e6,
    execArgv: ["--no-concurrent-recompilation"],
  },
};

const folder = scratch("calls");

function start(name, { shape, execArgv }) {
  const source = program(CONTENDERS[name], shape);
  const file = folder.write(`${name}.mjs`.replace(/[^\w.]+/g, "-"), transform(source, "bench.mjs")?.code ?? source);
  const child = fork(file, { execArgv, env: { ...process.env, TIMED: "quiet", ...CONTENDERS[name].env } });
  child.on("exit", (status) => status && process.exit(status));
  const time = (count) => new Promise((resolve) => child.once("message", resolve).send(count));
  return { name, child, time, count: 100_000, times: [] };
}

/** Gives each contender's nanoseconds a call, for every round. */
async function launch(column) {
  const racers = Object.keys(CONTENDERS).map((name) => start(name, column));
  for (const racer of racers) {
    let ns = 0;
    for (let done = 0; done < (column.warmUpCalls ?? 1e6); done += racer.count) ns = await racer.time(racer.count);
    racer.count = Math.ceil(ROUND_NS / ns / 1000) * 1000;
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const racer of round % 2 ? racers : racers.toReversed()) racer.times.push(await racer.time(racer.count));
  }
  for (const { child } of racers) child.disconnect();
  return racers.map(({ times }) => times);
}

/** Other work on the machine only ever adds time, so each contender is judged by its quickest tenth of rounds. */
async function race(column) {
  const launches = [];
  while (launches.length < (column.launches ?? 4)) launches.push(await launch(column));
  const quick = launches[0].map((_, index) => {
    const sorted = launches.flatMap((each) => each[index]).sort((a, b) => a - b);
    return sorted[Math.floor(sorted.length / 10)];
  });
  const [untimed, floor] = quick;
  return quick.map((ns) => ({ ns: ns - untimed, ratio: (ns - untimed) / (floor - untimed) }));
}

const results = [];
for (const [title, column] of Object.entries(COLUMNS)) {
  results.push(await race(column));
  const [, floor, timed] = results.at(-1);
  console.log(`${title}: the floor is ${floor.ns.toFixed(0)} ns, and ts-timed ${timed.ratio.toFixed(2)} times that`);
}
printTable("Added cost of a call, in floors", [
  ["", ...Object.keys(COLUMNS), "target"],
  ...Object.keys(CONTENDERS)
    .map((name, index) => {
      const cells = results.map((each) => each[index]);
      const met = cells.filter(({ ratio }) => ratio <= TARGETS[name]).length;
      const target = TARGETS[name] && `${TARGETS[name]}: met in ${met} of ${cells.length}`;
      return [name, ...cells.map(({ ns, ratio }) => `${ratio.toFixed(2)} (${ns.toFixed(0).padStart(4)} ns)`), target];
    })
    .slice(1),
]);
