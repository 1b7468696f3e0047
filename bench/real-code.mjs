// Published programs under `timed run`: the slowdown of the job, and the figures beside those of `node --cpu-prof`.
// They do little but make tiny calls. The cost is the count and the `try` in each function, after which V8 inlines fewer.
import fs from "node:fs";
import path from "node:path";
import { ourShare, referenceShare, stacksOf } from "./support/cpu-prof.mjs";
import { median, pairedRatio, printTable, verdict } from "./support/results.mjs";
import { CHECKOUT, scratch } from "./support/scratch.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const LEAST_SHARE = 10;
const MOST_POINTS_APART = 10;
const MOST_PACKAGE_POINTS = 5;
const TARGETS = { "every function": { typescript: 1.7, acorn: 1.5 }, "--auto async": { typescript: 1.2, acorn: 1.2 } };
const COMMAND_TARGETS = { "every function": { typescript: 2.3, acorn: 2 } };
const WAYS = {
  "every function": (library) => ["--include", library],
  "--auto async": (library) => ["--include", library, "--auto", "async"],
  "--no-profile": (library) => ["--include", library, "--no-profile"],
  "as a dependency": () => [],
};
for (const way of Object.keys(WAYS)) if (process.env.WAY && process.env.WAY !== way) delete WAYS[way];

const { root, write, node } = scratch("real-code");
const inModules = (file) => path.join(CHECKOUT, "node_modules", file);
const read = (file) => fs.readFileSync(path.resolve(root, file), "utf8");

/** Stands before the job, and prints its time. Starting, instrumenting and reporting are not the job's. */
const STOPWATCH = `const start = performance.now(); process.prependListener("exit", () => console.log(performance.now() - start));`;

/** Each job sets itself up, and gives the file to time and the arguments that run it. */
function libraryJob(file, input, repeats, call) {
  return (name) => ({
    library: write(`node_modules/${name}/library.mjs`, read(inModules(file))),
    args: [
      write(
        `${name}.mjs`,
        `import fs from "node:fs"; import * as library from "./node_modules/${name}/library.mjs";
        const input = fs.readFileSync(${JSON.stringify(inModules(input))}, "utf8");
        ${STOPWATCH} for (let i = 0; i < ${repeats}; i++) library.${call};`,
      ),
    ],
  });
}

const JOBS = {
  typescript() {
    const folder = "node_modules/typescript";
    fs.cpSync(inModules("typescript/lib"), path.join(root, folder), { recursive: true });
    write(`${folder}/package.json`, {});
    const library = write(
      `${folder}/_tsc.js`,
      read(`${folder}/_tsc.js`).replace(/^executeCommandLine\(/m, `${STOPWATCH} $&`),
    );
    return { library, args: [library, "-p", CHECKOUT] };
  },
  acorn: libraryJob("acorn/dist/acorn.mjs", "typescript/lib/_tsc.js", 2, 'parse(input, { ecmaVersion: "latest" })'),
  marked: libraryJob("marked/lib/marked.esm.js", "picomatch/README.md", 200, "marked(input)"),
};

/** Each library function's share of the time spent under any of them, in per cent. A recursion counts once. */
function profiledShares(stacks, library) {
  const functions = new Map();
  let allMs = 0;
  let previous = [];
  for (const { ms, frames } of stacks) {
    // The profiler gives a collection no stack, while a clock charges it to the function that it interrupts.
    if (frames[0]?.functionName !== "(garbage collector)") previous = frames;
    const onStack = new Set();
    for (const { url, functionName, lineNumber, columnNumber } of previous) {
      if (!url.endsWith(path.basename(library)) || lineNumber + columnNumber === 0) continue;
      const key = `${lineNumber}:${columnNumber}`;
      if (!functions.has(key)) functions.set(key, { name: functionName, line: lineNumber + 1, ms: 0 });
      onStack.add(functions.get(key));
    }
    for (const each of onStack) each.ms += ms;
    if (onStack.size > 0) allMs += ms;
  }
  return [...functions.values()].map((each) => ({ ...each, share: (100 * each.ms) / allMs }));
}

/** The profiler knows a function by its line, and by its name if a line has several. */
function rowOf({ name, line }, rows) {
  const lastWord = (text) => text.split(/[. ]/).at(-1);
  const onLine = rows.filter((row) => row.line === line);
  return onLine.length === 1 ? onLine[0] : onLine.find((row) => lastWord(row.name) === lastWord(name));
}

/** By the medians of the rounds, since one long collection moves a share by many points. The longest total sets the scale. */
function agreement(references, rounds) {
  const shareIn = (shares, { name, line }) =>
    shares.find((each) => each.name === name && each.line === line)?.share ?? 0;
  const all = references[0].map((each) => ({
    ...each,
    share: median(references.map((shares) => shareIn(shares, each))),
  }));
  const large = all.filter((each) => each.share > LEAST_SHARE && rowOf(each, rounds[0]));
  const top = large.reduce((a, b) => (b.share > a.share ? b : a));
  const oursOf = (each) =>
    median(rounds.map((rows) => (top.share * rowOf(each, rows).totalMs) / rowOf(top, rows).totalMs));
  const apart = large.map((each) => ({ ...each, ours: oursOf(each) }));
  return { count: large.length, far: apart.filter(({ share, ours }) => Math.abs(share - ours) > MOST_POINTS_APART) };
}

/** Runs each job once a round, in an order that turns. Gives the job's time, the whole command's, and what it wrote. */
function race(jobs) {
  const names = Object.keys(jobs);
  const runs = Object.fromEntries(names.map((name) => [name, []]));
  for (let turn = 0; turn < ROUNDS * names.length; turn++) {
    const name = names[(turn + Math.floor(turn / names.length)) % names.length];
    write("out.json", {});
    const start = performance.now();
    const jobMs = Number(node(jobs[name]).trim().split("\n").at(-1));
    runs[name].push({ jobMs, wholeMs: performance.now() - start, written: JSON.parse(read("out.json")) });
  }
  return runs;
}

const [slowdowns, figures, disagreements] = [[], [], []];
for (const [name, setUp] of Object.entries(JOBS)) {
  if (process.env.JOB && process.env.JOB !== name) continue;
  const { library, args } = setUp(name);
  const timedRun = [path.join(CHECKOUT, "dist/cli.js"), "run", "--out", "out.json"];
  const runs = race({
    untimed: args,
    reference: ["--cpu-prof", "--cpu-prof-name=out.json", ...args],
    ...Object.fromEntries(
      Object.entries(WAYS).map(([way, options]) => [way, [...timedRun, ...options(library), ...args]]),
    ),
  });
  const references = runs.reference.map(({ written }) => stacksOf(written));
  for (const way of Object.keys(WAYS)) {
    const title = `${name}, ${way}`;
    const snapshots = runs[way].map(({ written }) => written);
    const [{ functions, profile }] = snapshots;
    const ratio = (field) => pairedRatio(...[runs[way], runs.untimed].map((list) => list.map((run) => run[field])));
    const judged = (field, target) => [
      ratio(field).toFixed(2),
      target ? `${target} ${verdict(ratio(field), target)}` : "",
    ];
    slowdowns.push([
      title,
      functions.length,
      `${(functions.reduce((sum, row) => sum + row.calls, 0) / 1e6).toFixed(1)} million`,
      `${median(runs.untimed.map(({ jobMs }) => jobMs)).toFixed(0)} ms`,
      ...judged("jobMs", TARGETS[way]?.[name]),
      ...judged("wholeMs", COMMAND_TARGETS[way]?.[name]),
    ]);
    if (way === "every function") {
      const shares = references.map((stacks) => profiledShares(stacks, library));
      const { count, far } = agreement(
        shares,
        snapshots.map((each) => each.functions),
      );
      const met = verdict(far.length, count / 10);
      figures.push([
        `${title}: totals within 10 points`,
        `${count - far.length} of ${count}`,
        "",
        `nine in ten ${met}`,
      ]);
      for (const each of far)
        disagreements.push([`${name}: ${each.name}`, each.share.toFixed(0), each.ours.toFixed(0)]);
    }
    if (!profile) continue;
    // To instrument a large library takes as long as a short job, so there our own work is left out of the shares.
    const workOf = (frames) => frames.filter((frame) => way === "as a dependency" || frame.package !== "ts-timed");
    const ours = median(snapshots.map((each) => ourShare(workOf(each.profile), name)));
    const theirs = median(references.map((stacks) => referenceShare(stacks, name)));
    const met = verdict(Math.abs(ours - theirs), MOST_PACKAGE_POINTS);
    figures.push([`${title}: the package's share`, `${ours.toFixed(1)}%`, `${theirs.toFixed(1)}%`, `5 points ${met}`]);
  }
}
printTable("Under timed run", [
  ["", "functions", "calls", "untimed job", "slowdown", "target", "of the command", "target"],
  ...slowdowns,
]);
printTable("Beside the untimed program's profile", [["", "ts-timed", "--cpu-prof", "target"], ...figures]);
if (disagreements.length > 0)
  printTable("Totals that disagree, in per cent", [["", "--cpu-prof", "ts-timed"], ...disagreements]);
