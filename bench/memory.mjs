// Garbage, growth, and the size of a function's figures.
import { transform } from "ts-timed/transform";
import { CONTENDERS, SHAPES } from "./support/contenders.mjs";
import { printTable, verdict } from "./support/results.mjs";
import { scratch } from "./support/scratch.mjs";

const FUNCTIONS = 5000;
const { write, node } = scratch("memory");

function measure(source, flags = [], env = {}) {
  const program = `const held = () => { gc(); gc(); const use = process.memoryUsage(); return use.heapUsed + use.arrayBuffers; };
    ${source}`;
  const file = write("main.mjs", transform(program, "main.mjs")?.code ?? program);
  return JSON.parse(node(["--expose-gc", ...flags, file], env));
}

const loopOf = (name) => `${CONTENDERS[name].setUp ?? ""}\n${SHAPES.sync(CONTENDERS[name])}`;

/** The young generation is made large enough that nothing is collected while it counts. */
function garbagePerCall(name) {
  return measure(
    `${loopOf(name)} for (let i = 0; i < 50; i++) run(1e5); gc();
    const before = process.memoryUsage().heapUsed; run(1e6); console.log((process.memoryUsage().heapUsed - before) / 1e6);`,
    ["--min-semi-space-size=128", "--max-semi-space-size=128"],
  );
}

/** Each function is called once for each of `times`, and takes that many microseconds. */
function heldPerFunction(tag, times) {
  const names = Array.from({ length: FUNCTIONS }, (_, index) => `work${index}`);
  return measure(`import "ts-timed/runtime"; ${names.map((name) => `${tag} function ${name}(us) { spin(us); }`).join("\n")}
    function spin(us) { for (const end = performance.now() + us / 1000; performance.now() < end; ); }
    const all = [${names}]; const loaded = held(); for (const work of all) for (const us of [${times}]) work(us);
    console.log(JSON.stringify([loaded / all.length, held() / all.length]));`);
}

const clocks = garbagePerCall("floor");
const garbage = garbagePerCall("ts-timed") - clocks;
const growth = measure(
  `${loopOf("ts-timed")} run(1e7); held(); const early = held(); run(9e7); console.log(held() - early);`,
);
function addedPerFunction(times) {
  const untagged = heldPerFunction("", times);
  return heldPerFunction("/** @timed */", times).map((bytes, index) => bytes - untagged[index]);
}
const [uncalled, called] = addedPerFunction([1]);
const [, spread] = addedPerFunction([1, 2, 4, 8, 16, 32]);

/** `start(count)` makes that many requests. */
function growthWithTree(source) {
  const program = `const turn = () => new Promise(setImmediate); /** @timed */ async function query() { await 0; } ${source}
    await start(1e5); held(); const early = held(); await start(9e5); console.log(held() - early); process.exit();`;
  return measure(program, [], { TIMED: "quiet,tree" });
}
const requests = growthWithTree(`/** @timed */ async function request() { await turn(); await query(); }
  async function start(count) { for (let i = 0; i < count; i += 100) await Promise.all(Array.from({ length: 100 }, request)); }`);
const endless =
  growthWithTree(`let left, done; const start = (count) => new Promise((resolve) => { left = count; done = resolve; });
  /** @timed */ async function poll() { await turn(); await query(); if (--left === 0) done(); poll(); } poll();`);
const row = (title, bytes, target, limit) => [title, Math.round(bytes), target && `${target} ${verdict(bytes, limit)}`];
printTable("Memory", [
  ["", "bytes", "target"],
  row("garbage from the two clock reads themselves", clocks),
  row("garbage from a sync call, beyond that", garbage, "none", 0.5),
  row("growth from 10 to 100 million calls", growth, "flat", 50_000),
  row("with the tree, from 100,000 to a million requests", requests, "flat", 200_000),
  row("the same for a function that schedules itself", endless, "flat", 200_000),
  row("a called function", called, "4 kB", 4000),
  row("one whose times spread from 1 to 32 us", spread, "4 kB", 4000),
  row("one never called: its added source text", uncalled, "next to none", 1000),
]);
