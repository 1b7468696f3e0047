// The sampler's worst case: stacks 200 deep, nearly every one of them new. V8 holds the thread while it writes them out.
import path from "node:path";
import { median, printTable, verdict } from "./support/results.mjs";
import { CHECKOUT, scratch } from "./support/scratch.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const TARGET_MS = 100;
const WALK_MS = 4000;
const { write, node } = scratch("deep-stacks");

const WALK = `let seed = 1;
function array(depth) { return value(depth - 1) + 1; }
function object(depth) { return value(depth - 1) + 2; }
function group(depth) { return value(depth - 1) + 3; }
function value(depth) {
  if (depth === 0) { let sum = 0; for (let i = 0; i < 20000; i++) sum ^= i; return sum; }
  seed = (seed * 48271) % 2147483647;
  return [array, object, group][seed % 3](depth);
}
exports.walk = (ms) => {
  let [last, longestMs, walks] = [performance.now(), 0, 0];
  for (const end = last + ms; last < end; walks++) {
    value(100);
    const now = performance.now();
    [last, longestMs] = [now, Math.max(longestMs, now - last)];
  }
  return { longestMs, walks, peakMb: process.resourceUsage().maxRSS / 1024 };
};`;
write("own.cjs", WALK);
write("node_modules/walker/index.js", WALK);

const walkOf = (name) => `require("fs").writeSync(1, JSON.stringify(require("${name}").walk(${WALK_MS})))`;
const PROGRAMS = {
  "in the project": walkOf("./own.cjs"),
  "in a dependency": walkOf("walker"),
  "after 3 s of idling": `setTimeout(() => ${walkOf("walker")}, 3000)`,
  "in a worker": `new (require("worker_threads").Worker)(__dirname + "/worker.cjs")`,
};
write("worker.cjs", walkOf("walker"));

const rows = Object.entries(PROGRAMS).map(([title, code]) => {
  const file = write("main.cjs", code);
  const rounds = Array.from({ length: ROUNDS }, () =>
    [[], [path.join(CHECKOUT, "dist/cli.js"), "run"]].map((args) => JSON.parse(node([...args, file]))),
  );
  const figure = (of) => median(rounds.map(([untimed, timed]) => of(untimed, timed)));
  const addedMs = figure((untimed, timed) => timed.longestMs - untimed.longestMs);
  return [
    title,
    figure((untimed, timed) => untimed.walks / timed.walks).toFixed(2),
    `${figure((untimed, timed) => timed.peakMb - untimed.peakMb).toFixed(0)} MB`,
    `${addedMs.toFixed(0)} ms`,
    `${TARGET_MS} ms ${verdict(addedMs, TARGET_MS)}`,
  ];
});
printTable("Stacks 200 deep, under timed run", [["", "slowdown", "added memory", "added stall", "target"], ...rows]);
