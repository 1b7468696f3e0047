// Garbage, growth, and the size of a function's figures.
import { transform } from "ts-timed/transform";
import { CONTENDERS, SHAPES } from "./support/contenders.mjs";
import { printTable, verdict } from "./support/results.mjs";
import { scratch } from "./support/scratch.mjs";

const FUNCTIONS = 5000;
const { write, node } = scratch("memory");

function measure(source, flags = []) {
  const program = `const held = () => { gc(); gc(); const use = process.memoryUsage(); return use.heapUsed + use.arrayBuffers; };
    ${source}`;
  const file = write("main.mjs", transform(program, "main.mjs")?.code ?? program);
  return JSON.parse(node(["--expose-gc", ...flags, file]));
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

function heldPerFunction(tag) {
  const names = Array.from({ length: FUNCTIONS }, (_, index) => `work${index}`);
  return measure(`import "ts-timed/runtime"; ${names.map((name) => `${tag} function ${name}(x) { return x + 1; }`).join("\n")}
    const all = [${names}]; const loaded = held(); for (const work of all) work(1);
    console.log(JSON.stringify([loaded / all.length, held() / all.length]));`);
}

const clocks = garbagePerCall("floor");
const garbage = garbagePerCall("ts-timed") - clocks;
const growth = measure(
  `${loopOf("ts-timed")} run(1e7); held(); const early = held(); run(9e7); console.log(held() - early);`,
);
const untagged = heldPerFunction("");
const [uncalled, called] = heldPerFunction("/** @timed */").map((bytes, index) => bytes - untagged[index]);
const row = (title, bytes, target, limit) => [title, Math.round(bytes), target && `${target} ${verdict(bytes, limit)}`];
printTable("Memory", [
  ["", "bytes", "target"],
  row("garbage from the two clock reads themselves", clocks),
  row("garbage from a sync call, beyond that", garbage, "none", 0.5),
  row("growth from 10 to 100 million calls", growth, "flat", 50_000),
  row("a called function", called, "16 kB", 16_000),
  row("one never called: its added source text", uncalled, "next to none", 1000),
]);
