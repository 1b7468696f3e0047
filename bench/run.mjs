// `npm run bench` runs every benchmark, and `npm run bench -- calls load` only those. docs/performance.md has the methods.
import os from "node:os";

const BENCHMARKS = ["calls", "memory", "size", "load", "transform", "build", "real-code", "report-scale"];

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !BENCHMARKS.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". They are: ${BENCHMARKS.join(", ")}`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${os.type()} ${os.arch()}, ${os.cpus().length} x ${os.cpus()[0].model}`);
for (const name of asked.length > 0 ? asked : BENCHMARKS) await import(`./${name}.mjs`);
