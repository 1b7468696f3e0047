// What importing the runtime adds to the start of a process. Most of it is compiling and starting the runtime, which is
// one file because a bundler could not follow a part that loads on demand. About 1 ms goes to Node's `performance`
// object, which has to be captured before any fake timer.
import { interleave, median, pairedRatio, printTable, verdict } from "./support/results.mjs";
import { scratch } from "./support/scratch.mjs";

const TARGET = 0.12;
const { write, node } = scratch("load");
write("node_modules/empty/package.json", { name: "empty", exports: { import: "./x.mjs", require: "./x.cjs" } });
write("node_modules/empty/x.mjs", "");
write("node_modules/empty/x.cjs", "");

const rows = [];
for (const [way, extension] of Object.entries({ import: "mjs", require: "cjs" })) {
  const job = (name, code) => {
    const file = write(`${name}.${extension}`, code);
    return () => node([file], { TIMED: "" });
  };
  const load = (name) => (way === "import" ? `import "${name}";` : `require("${name}");`);
  const jobs = {
    bare: job("bare", ""),
    empty: job("empty", load("empty")),
    ours: job("ours", load("ts-timed/runtime")),
  };
  const { bare, empty, ours } = interleave(jobs, 61);
  const added = (times) => pairedRatio(times, bare) - 1;
  const percent = (times) => `${(added(times) * 100).toFixed(1)}%`;
  rows.push([
    way,
    `${median(bare).toFixed(1)} ms`,
    percent(empty),
    percent(ours),
    `${TARGET * 100}% ${verdict(added(ours), TARGET)}`,
  ]);
}
printTable("Added to a bare start", [["", "bare node", "an empty package", "the runtime", "target"], ...rows]);
