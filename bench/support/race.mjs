// Races programs in processes of their own. The first two contenders are the untimed program and the floor.
import { fork } from "node:child_process";
import { transform } from "ts-timed/transform";
import { scratch } from "./scratch.mjs";

const ROUNDS = 50;
const ROUND_NS = 4e6;

const folder = scratch("race");

/** It answers each message, a count of calls, with the nanoseconds that one took. */
function program(contender, shape) {
  return `${contender.setUp ?? ""}\n${shape(contender)}
    process.on("message", async (count) => {
      const start = process.hrtime.bigint();
      if ((await run(count)) !== count) throw new Error("A call was lost");
      process.send(Number(process.hrtime.bigint() - start) / count);
    });`;
}

function start(contender, index, { shape }) {
  const source = program(contender, shape);
  const file = folder.write(`${index}.mjs`, transform(source, "bench.mjs")?.code ?? source);
  const child = fork(file, { env: { ...process.env, TIMED: "quiet", ...contender.env } });
  child.on("exit", (status) => status && process.exit(status));
  const time = (count) => new Promise((resolve) => child.once("message", resolve).send(count));
  return { child, time, count: 100_000, times: [] };
}

/** Gives each contender's nanoseconds a call, for every round. */
async function launch(contenders, course) {
  const racers = Object.values(contenders).map((contender, index) => start(contender, index, course));
  for (const racer of racers) {
    let ns = 0;
    for (let done = 0; done < (course.warmUpCalls ?? 1e6); done += racer.count) ns = await racer.time(racer.count);
    racer.count = Math.ceil(ROUND_NS / ns / 1000) * 1000;
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const racer of round % 2 ? racers : racers.toReversed()) racer.times.push(await racer.time(racer.count));
  }
  for (const { child } of racers) child.disconnect();
  return racers.map(({ times }) => times);
}

/** Other work on the machine only ever adds time, so each contender is judged by its quickest tenth of rounds. */
export async function race(contenders, course) {
  const launches = [];
  while (launches.length < (course.launches ?? 4)) launches.push(await launch(contenders, course));
  const quick = launches[0].map((_, index) => {
    const sorted = launches.flatMap((each) => each[index]).sort((a, b) => a - b);
    return sorted[Math.floor(sorted.length / 10)];
  });
  const [untimed, floor] = quick;
  return quick.map((ns) => ({ ns: ns - untimed, ratio: (ns - untimed) / (floor - untimed) }));
}

export function formatCost({ ns, ratio }) {
  return `${ratio.toFixed(2)} (${ns.toFixed(0).padStart(4)} ns)`;
}
