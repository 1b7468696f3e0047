// Published programs with every function timed: the slowdown, and the top self times beside those of `node --cpu-prof`.
import fs from "node:fs";
import path from "node:path";
import { transform } from "ts-timed/transform";
import { interleave, median, pairedRatio, printTable } from "./support/results.mjs";
import { CHECKOUT, scratch } from "./support/scratch.mjs";

const TOP = 8;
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

/** The sampler's functions in the library, costliest first. They are known by line, and by name if a line has several. */
function sampledSelfTimes(args, library) {
  node(["--cpu-prof", "--cpu-prof-interval=200", "--cpu-prof-name=plain.cpuprofile", ...args]);
  const { nodes, samples, timeDeltas } = JSON.parse(read("plain.cpuprofile"));
  const frames = new Map(nodes.map(({ id, callFrame }) => [id, callFrame]));
  const functions = new Map();
  for (const [index, id] of samples.entries()) {
    const { url, functionName, lineNumber, columnNumber } = frames.get(id);
    if (!url.endsWith(path.basename(library))) continue;
    const key = `${lineNumber}:${columnNumber}`;
    if (!functions.has(key)) functions.set(key, { name: functionName, line: lineNumber + 1, selfMs: 0 });
    functions.get(key).selfMs += timeDeltas[index] / 1000;
  }
  return [...functions.values()].sort((a, b) => b.selfMs - a.selfMs);
}

const slowdowns = [];
for (const [name, setUp] of Object.entries(JOBS)) {
  const [plain, timed] = ["plain", "timed"].map((way) => setUp(`${name}-${way}`));
  fs.writeFileSync(timed.library, transform(read(timed.library), timed.library, { auto: "all" }).code);
  const times = interleave(
    { plain: () => node(plain.args), timed: () => node(timed.args, { TIMED: "json:t.json" }) },
    3,
  );
  const rows = JSON.parse(read("t.json")).functions.sort((a, b) => b.selfMs - a.selfMs);
  const calls = rows.reduce((sum, row) => sum + row.calls, 0);
  const ratio = pairedRatio(times.timed, times.plain);
  slowdowns.push([
    name,
    rows.length,
    `${(calls / 1e6).toFixed(1)} million`,
    `${median(times.plain).toFixed(0)} ms`,
    ratio.toFixed(1),
  ]);

  const lastWord = (text) => text.split(/[. ]/).at(-1);
  const compared = sampledSelfTimes(plain.args, plain.library)
    .slice(0, TOP)
    .map((sampled, index) => {
      const onLine = rows.filter((row) => row.line === sampled.line);
      const row =
        onLine.length === 1 ? onLine[0] : onLine.find((each) => lastWord(each.name) === lastWord(sampled.name));
      const ours = row
        ? [rows.indexOf(row) + 1, row.selfMs === null ? "generator" : `${row.selfMs.toFixed(0)} ms`, row.calls]
        : [];
      return [row?.name ?? (sampled.name || "(top level)"), index + 1, `${sampled.selfMs.toFixed(0)} ms`, ...ours];
    });
  printTable(`${name}: self time`, [["", "--cpu-prof rank", "time", "ts-timed rank", "time", "calls"], ...compared]);
}
printTable('With auto: "all"', [["", "functions called", "calls", "untimed", "slowdown"], ...slowdowns]);
