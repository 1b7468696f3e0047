// What timing adds to a call, beside the floor: two bare clock reads in a function of the same shape.
import { CONTENDERS, SHAPES } from "./support/contenders.mjs";
import { formatCost, race } from "./support/race.mjs";
import { printTable } from "./support/results.mjs";

const ONE_FUNCTION = {
  "ts-timed": 1.15,
  "ts-timed, after configure()": 1.15,
  "ts-timed, every=100": 0.1,
  "ts-timed, TIMED=off": 0.05,
};
const COLUMNS = {
  sync: { shape: SHAPES.sync, targets: ONE_FUNCTION },
  // An async function skips no call, so `every=100` has to cost no more than timing each.
  async: {
    shape: SHAPES.async,
    targets: { ...ONE_FUNCTION, "ts-timed": 1.25, "ts-timed, after configure()": 1.25, "ts-timed, every=100": 1.25 },
  },
  "object literal": { shape: SHAPES.literal, targets: { "ts-timed": 1.25 } },
  "other object": { shape: SHAPES.object, targets: { "ts-timed": 1.25 } },
  method: { shape: SHAPES.method, targets: ONE_FUNCTION },
  // These all grow hot at one moment, and V8's short queue then leaves most of them unoptimised for minutes.
  // Each one's code and figures have also left the processor's nearest caches by its next call. A wrapper is shared by
  // all of them and optimised at once, so it wins here.
  "1,000 in turn": { shape: SHAPES.many, targets: { "ts-timed": 1.3 }, launches: 2, warmUpCalls: 2e6 },
};

const results = {};
for (const [title, column] of Object.entries(COLUMNS)) {
  results[title] = await race(CONTENDERS, column);
  const [, floor, timed] = results[title];
  console.log(`${title}: the floor is ${floor.ns.toFixed(0)} ns, and ts-timed ${timed.ratio.toFixed(2)} times that`);
}
printTable("Added cost of a call, in floors", [
  ["", ...Object.keys(COLUMNS), "targets"],
  ...Object.keys(CONTENDERS)
    .map((name, index) => {
      const judged = Object.entries(COLUMNS).filter(([, { targets }]) => name in targets);
      const missed = judged
        .filter(([title, { targets }]) => results[title][index].ratio > targets[name])
        .map(([title, { targets }]) => `${targets[name]} MISSED in ${title}`);
      const verdict = judged.length > 0 ? missed.join("; ") || "met" : "";
      return [name, ...Object.values(results).map((each) => formatCost(each[index])), verdict];
    })
    .slice(1),
]);
