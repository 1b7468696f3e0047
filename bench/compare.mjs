// How often `timed compare` fails an unchanged program on a busy machine, and how often it catches a slower function.
// It needs Debian's PostgreSQL. RUNS=FOLDER keeps the snapshots there, or judges those that it already holds.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { record } from "./support/compare/record.mjs";
import { printTable, verdict } from "./support/results.mjs";
import { CHECKOUT, scratch } from "./support/scratch.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 24);
const COMPARISONS = 500;
const RUNS_A_SIDE = [1, 3, 5];
const MOST_FAILED = 0.02;
const MOST_MISSED = 0.1;
/** Each factor of a function's work, with the runs a side from which it must be caught. */
const CHANGES = [
  { factor: 2, fromRuns: 1 },
  { factor: 1.3, fromRuns: 5 },
];
/** The functions that are made slower. A changed run slows every other one, so that the rest of it stays the same. */
const SUBJECTS = {
  program: ["checksum", "parse", "rank", "render", "simulate", "compress", "backOff", "checkFiles"],
  service: ["verifyToken", "renderCatalog", "callUpstream", "sumSales"],
};

const { root } = scratch("compare");
const folder = path.resolve(process.env.RUNS ?? path.join(root, "runs"));

/** A round has a run for each change, and an unchanged one before each of those. */
function plan() {
  const turns = CHANGES.flatMap(({ factor }) => [1, factor]);
  return Array.from({ length: ROUNDS }).flatMap((_, round) =>
    turns.flatMap((factor, turn) =>
      Object.entries(SUBJECTS).map(([workload, names]) => {
        const changed = factor === 1 ? [] : names.filter((_, index) => index % 2 === round % 2);
        const factors = Object.fromEntries(changed.map((name) => [name, factor]));
        return { workload, factors, file: path.join(folder, `${workload}-${round}-${turn}.json`) };
      }),
    ),
  );
}

/** The command's own judge, in this process, since thousands of commands would take longer than the runs. */
async function loadJudge() {
  const contents = 'export * from "./judge.ts"; export * from "./metrics.ts";';
  const outfile = path.join(root, "judge.mjs");
  buildSync({
    stdin: { contents, resolveDir: path.join(CHECKOUT, "cli/compare") },
    bundle: true,
    format: "esm",
    outfile,
  });
  const { judge, DEFAULTS, METRICS } = await import(pathToFileURL(outfile));
  return (base, head) =>
    judge(base, head, METRICS[DEFAULTS.metric], DEFAULTS.threshold)
      .filter((finding) => finding.verdict === "slower")
      .map(({ row }) => row.name);
}

/** Sets of `size` different snapshots, at random. */
function draw(snapshots, size, seed) {
  const indexes = fc.noBias(fc.shuffledSubarray([...snapshots.keys()], { minLength: size, maxLength: size }));
  return fc.sample(indexes, { seed, numRuns: COMPARISONS }).map((set) => set.map((index) => snapshots[index]));
}

const shareOf = (items, test) => items.filter(test).length / items.length;
const percent = (share) => `${(share * 100).toFixed(1)}%`;

function printRates(workload, runs, slowerIn) {
  const snapshotsWhere = (test) =>
    runs.filter(({ factors }) => test(factors)).map(({ file }) => JSON.parse(fs.readFileSync(file, "utf8")));
  const unchanged = snapshotsWhere((factors) => Object.keys(factors).length === 0);
  const failed = RUNS_A_SIDE.map((size) =>
    shareOf(draw(unchanged, 2 * size, 1), (set) => slowerIn(set.slice(0, size), set.slice(size)).length > 0),
  );
  const caughtRates = (name, factor) => {
    const changed = snapshotsWhere((factors) => factors[name] === factor);
    return RUNS_A_SIDE.map((size) => {
      const heads = draw(changed, size, 2);
      return shareOf(draw(unchanged, size, 3), (base, index) => slowerIn(base, heads[index]).includes(name));
    });
  };
  const caughtRows = CHANGES.flatMap(({ factor, fromRuns }) =>
    SUBJECTS[workload].map((name) => {
      const rates = caughtRates(name, factor);
      const missed = 1 - Math.min(...rates.filter((_, index) => RUNS_A_SIDE[index] >= fromRuns));
      const target = `${percent(1 - MOST_MISSED)} from ${fromRuns} ${verdict(missed, MOST_MISSED)}`;
      return [`${name} times ${factor}, caught`, ...rates.map(percent), target];
    }),
  );
  printTable(`timed compare on a ${workload}, by runs a side`, [
    ["", ...RUNS_A_SIDE, "target"],
    [
      "unchanged, failed",
      ...failed.map(percent),
      `${percent(MOST_FAILED)} ${verdict(Math.max(...failed), MOST_FAILED)}`,
    ],
    ...caughtRows,
  ]);
}

const runs = plan();
fs.mkdirSync(folder, { recursive: true });
const missing = runs.filter(({ file }) => !fs.existsSync(file));
if (missing.length > 0) await record(missing);
const slowerIn = await loadJudge();
for (const workload of Object.keys(SUBJECTS)) {
  printRates(
    workload,
    runs.filter((run) => run.workload === workload),
    slowerIn,
  );
}
