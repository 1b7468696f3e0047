// What timing adds to a call, beside the floor: two bare clock reads in a function of the same shape.
import { fork } from "node:child_process";
import { transform } from "ts-timed/transform";
import { CONTENDERS, program, SHAPES } from "./support/contenders.mjs";
import { median, printTable, verdict } from "./support/results.mjs";
import { scratch } from "./support/scratch.mjs";

const TARGETS = { "ts-timed": 1.2, "ts-timed, every=100": 0.1, "ts-timed, TIMED=off": 0.05 };
const ROUNDS = 41;
const ROUND_NS = 10e6;
/** Enough for the engine to optimise each of 1,000 functions. */
const WARM_UP_CALLS = { "1,000 functions": 8e6 };

const folder = scratch("calls");

function start(name, shape) {
  const source = program(CONTENDERS[name], SHAPES[shape]);
  const file = folder.write(
    `${shape} ${name}.mjs`.replace(/[^\w.]+/g, "-"),
    transform(source, "bench.mjs")?.code ?? source,
  );
  const child = fork(file, { env: { ...process.env, TIMED: "quiet", ...CONTENDERS[name].env } });
  child.on("exit", (status) => status && process.exit(status));
  const time = (count) => new Promise((resolve) => child.once("message", resolve).send(count));
  return { name, child, time, count: 100_000, times: [] };
}

async function race(shape) {
  const racers = Object.keys(CONTENDERS).map((name) => start(name, shape));
  for (const racer of racers) {
    let ns = 0;
    for (let done = 0; done < (WARM_UP_CALLS[shape] ?? 1e6); done += racer.count) ns = await racer.time(racer.count);
    racer.count = Math.ceil(ROUND_NS / ns / 1000) * 1000;
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const racer of round % 2 ? racers : racers.toReversed()) racer.times.push(await racer.time(racer.count));
  }
  for (const { child } of racers) child.disconnect();
  const [untimed, floor] = racers;
  const added = ({ times }) => times.map((ns, round) => ns - untimed.times[round]);
  const floorNs = added(floor);
  return racers.map((racer) => ({
    ns: median(added(racer)),
    ratio: median(added(racer).map((ns, round) => ns / floorNs[round])),
  }));
}

const results = [];
for (const shape of Object.keys(SHAPES)) results.push(await race(shape));
printTable("Added cost of a call, in floors", [
  ["", ...Object.keys(SHAPES), "target"],
  ...Object.keys(CONTENDERS)
    .map((name, index) => {
      const cells = results.map((each) => each[index]);
      const worst = Math.max(...cells.map(({ ratio }) => ratio));
      const target = TARGETS[name] && `${TARGETS[name]} ${verdict(worst, TARGETS[name])}`;
      return [name, ...cells.map(({ ns, ratio }) => `${ratio.toFixed(2)} (${ns.toFixed(0).padStart(4)} ns)`), target];
    })
    .slice(1),
]);
