// Do the command's time and memory grow in step with its input? Runs it on 10,000 and on 100,000 rows, with a
// caller tree of as many nodes.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { CHECKOUT, scratch } from "./support/scratch.mjs";

const SIZES = [10_000, 100_000];
const ROUNDS = 3;
/** Ten times the rows may cost this many times the processor time, or the memory. */
const TARGET = 12;

const { write } = scratch("report-scale");
const probe = write("probe.cjs", `process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())));`);

/** Real rows, repeated under new names. Each node of the tree has four callees. */
function writeSnapshot(size) {
  const sample = JSON.parse(fs.readFileSync(path.join(CHECKOUT, "fixtures/snapshots/format-1.json"), "utf8")).functions;
  const functions = Array.from({ length: size }, (_, index) => {
    const row = sample[index % sample.length];
    return { ...row, name: `${row.name}${Math.floor(index / sample.length)}` };
  });
  const tree = functions.map(({ name, file, calls, errors, totalMs }, index) => {
    const parent = index === 0 ? null : (index - 1) >> 2;
    return { parent, name, file, line: index, calls, errors, totalMs, busyMs: totalMs, selfBusyMs: totalMs };
  });
  return write(`${size}.json`, { format: 1, functions, tree });
}

function run(args) {
  const command = ["-r", probe, path.join(CHECKOUT, "dist/cli.js"), ...args];
  const { status, stderr } = spawnSync(process.execPath, command, { stdio: ["ignore", "ignore", "pipe"] });
  if (status !== 0) throw new Error(`timed ${args.join(" ")} failed: ${stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.toString().trimEnd().split("\n").at(-1));
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

const jobs = {
  ...Object.fromEntries(
    ["table", "json", "markdown", "csv", "html", "tree", "folded", "pprof"].map((format) => [
      format,
      (file) => ["report", file, "--format", format],
    ]),
  ),
  "merge two": (file) => ["report", file, file],
  compare: (file) => ["compare", file, file],
};

const files = SIZES.map(writeSnapshot);
const sizes = files.map((file, index) => `${SIZES[index]} rows (${(fs.statSync(file).size / 1e6).toFixed(0)} MB)`);
console.log(`${sizes.join(" and ")}: processor time and peak memory, best of ${ROUNDS}. Target: ${TARGET}x at most.`);
for (const [name, argsFor] of Object.entries(jobs)) {
  const rounds = Array.from({ length: ROUNDS }, () => files.map((file) => run(argsFor(file))));
  const cells = Object.entries({ seconds: "s", megabytes: "MB" }).map(([figure, unit]) => {
    const [small, large] = files.map((_, index) => Math.min(...rounds.map((round) => round[index][figure])));
    const shown = (value) => `${value.toFixed(unit === "s" ? 2 : 0)} ${unit}`.padStart(9);
    return `${shown(small)}${shown(large)}${(large / small).toFixed(1).padStart(6)}x${large / small > TARGET ? " MISSED" : ""}`;
  });
  console.log(name.padEnd(10) + cells.join("   "));
}
