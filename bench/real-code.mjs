// Published programs with every function timed: the slowdown, and the totals beside those of `node --cpu-prof`.
import fs from "node:fs";
import path from "node:path";
import { transform } from "ts-timed/transform";
import { interleave, median, pairedRatio, printTable, verdict } from "./support/results.mjs";
import { CHECKOUT, scratch } from "./support/scratch.mjs";

const LEAST_SHARE = 10;
const MOST_POINTS_APART = 10;
const TARGETS = { TypeScript: 2, acorn: 1.6 };
const WAYS = {
  "every=auto": { defaults: "every=auto", timed: "json:t.json" },
  "and tree": { defaults: "every=auto", timed: "tree,json:t.json" },
  "every call": { timed: "json:t.json" },
};

const { root, write, node } = scratch("real-code");
const inModules = (file) => path.join(CHECKOUT, "node_modules", file);
const read = (file) => fs.readFileSync(path.resolve(root, file), "utf8");

/** Each job sets itself up in a folder, and gives the file to time and the arguments that run it. */
function libraryJob(file, input, repeats, call) {
  return (folder) => ({
    library: write(`${folder}/library.mjs`, read(inModules(file))),
    args: [
      write(
        `${folder}/main.mjs`,
        `import fs from "node:fs"; import * as library from "./library.mjs";
        const input = fs.readFileSync(${JSON.stringify(inModules(input))}, "utf8"); for (let i = 0; i < ${repeats}; i++) library.${call};`,
      ),
    ],
  });
}

const JOBS = {
  TypeScript(folder) {
    fs.cpSync(inModules("typescript/lib"), path.join(root, folder), { recursive: true });
    write(`${folder}/package.json`, {});
    return { library: path.join(root, folder, "_tsc.js"), args: [`${folder}/_tsc.js`, "-p", CHECKOUT] };
  },
  acorn: libraryJob("acorn/dist/acorn.mjs", "typescript/lib/_tsc.js", 2, 'parse(input, { ecmaVersion: "latest" })'),
  marked: libraryJob("marked/lib/marked.esm.js", "picomatch/README.md", 200, "marked(input)"),
};

/** Each library function's share of the time spent under any of them, in per cent. A recursion counts once. */
function profiledShares({ args, library }) {
  node(["--cpu-prof", "--cpu-prof-interval=200", "--cpu-prof-name=plain.cpuprofile", ...args]);
  const { nodes, samples, timeDeltas } = JSON.parse(read("plain.cpuprofile"));
  const byId = new Map(nodes.map((each) => [each.id, each]));
  for (const each of nodes) for (const id of each.children ?? []) byId.get(id).parent = each;
  const functions = new Map();
  let allMs = 0;
  let previous;
  for (const [index, id] of samples.entries()) {
    // The profiler gives a collection no stack, while a clock charges it to the function that it interrupts.
    const sampled = byId.get(id).callFrame.functionName === "(garbage collector)" ? previous : byId.get(id);
    previous = sampled;
    const onStack = new Set();
    for (let each = sampled; each; each = each.parent) {
      const { url, functionName, lineNumber, columnNumber } = each.callFrame;
      if (!url.endsWith(path.basename(library)) || lineNumber + columnNumber === 0) continue;
      const key = `${lineNumber}:${columnNumber}`;
      if (!functions.has(key)) functions.set(key, { name: functionName, line: lineNumber + 1, ms: 0 });
      onStack.add(functions.get(key));
    }
    for (const each of onStack) each.ms += timeDeltas[index] / 1000;
    if (onStack.size > 0) allMs += timeDeltas[index] / 1000;
  }
  const longestMs = Math.max(...[...functions.values()].map(({ ms }) => ms));
  return {
    shares: [...functions.values()].map((each) => ({ ...each, share: (100 * each.ms) / allMs })),
    top: longestMs / allMs,
  };
}

/** The profiler knows a function by its line, and by its name if a line has several. */
function rowOf({ name, line }, rows) {
  const lastWord = (text) => text.split(/[. ]/).at(-1);
  const onLine = rows.filter((row) => row.line === line);
  return onLine.length === 1 ? onLine[0] : onLine.find((row) => lastWord(row.name) === lastWord(name));
}

/** The outermost function is timed whole by both, so it sets the scale. */
function agreement({ shares, top }, rows) {
  const allMs = Math.max(...rows.map((row) => row.totalMs)) / top;
  const large = shares.filter((each) => each.share > LEAST_SHARE && rowOf(each, rows));
  const apart = large.map((each) => ({ ...each, ours: (100 * rowOf(each, rows).totalMs) / allMs }));
  return { count: large.length, far: apart.filter(({ share, ours }) => Math.abs(share - ours) > MOST_POINTS_APART) };
}

const table = [];
const disagreements = [];
for (const [name, setUp] of Object.entries(JOBS)) {
  const plain = setUp(`${name}-plain`);
  const profiled = profiledShares(plain);
  for (const [way, { defaults, timed: TIMED }] of Object.entries(WAYS)) {
    const timed = setUp(`${name}-timed`);
    fs.writeFileSync(timed.library, transform(read(timed.library), timed.library, { auto: "all", defaults }).code);
    const times = interleave({ plain: () => node(plain.args), timed: () => node(timed.args, { TIMED }) }, 3);
    const rows = JSON.parse(read("t.json")).functions;
    const ratio = pairedRatio(times.timed, times.plain);
    const { count, far } = agreement(profiled, rows);
    const target = way === "every=auto" && TARGETS[name];
    table.push([
      `${name}, ${way}`,
      rows.length,
      `${(rows.reduce((sum, row) => sum + row.calls, 0) / 1e6).toFixed(1)} million`,
      `${median(times.plain).toFixed(0)} ms`,
      ratio.toFixed(2),
      `${count - far.length} of ${count}`,
      target ? `${target} ${verdict(ratio, target)}; nine in ten ${verdict(far.length, count / 10)}` : "",
    ]);
    if (way !== "every=auto") continue;
    for (const each of far) disagreements.push([`${name}: ${each.name}`, each.share.toFixed(0), each.ours.toFixed(0)]);
  }
}
printTable('With auto: "all"', [
  ["", "functions", "calls", "untimed", "slowdown", "totals agree", "targets"],
  ...table,
]);
if (disagreements.length > 0) {
  printTable("Shares that disagree under every=auto, in per cent", [["", "--cpu-prof", "ts-timed"], ...disagreements]);
}
