// `npm run bench` runs the quick benchmarks, `-- all` every one, and `-- calls load` only those.
// docs/performance.md has the methods.
import os from "node:os";

const QUICK = ["calls", "pauses", "promises", "lines", "memory", "size", "load"];
const BENCHMARKS = [
  ...QUICK,
  "transform",
  "build",
  "run-start",
  "deep-stacks",
  "real-code",
  "service",
  "io",
  "tagged-service",
  "report-scale",
  "compare",
];

const asked = process.argv.slice(2).flatMap((name) => (name === "all" ? BENCHMARKS : name));
const unknown = asked.find((name) => !BENCHMARKS.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". They are: ${BENCHMARKS.join(", ")}`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${os.type()} ${os.arch()}, ${os.cpus().length} x ${os.cpus()[0].model}`);
for (const name of asked.length > 0 ? asked : QUICK) await import(`./${name}.mjs`);
if (asked.length === 0) console.log(`\nThe slower ones: npm run bench -- ${BENCHMARKS.slice(QUICK.length).join(" ")}`);
