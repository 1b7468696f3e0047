// `timed run` on an empty script, against `node` on the same. The command and the program are each a Node process, so
// the ratio cannot be under 2.
import path from "node:path";
import { interleave, median, pairedRatio, printTable, verdict } from "./support/results.mjs";
import { CHECKOUT, scratch } from "./support/scratch.mjs";

const TARGET = 3.5;
const { write, node } = scratch("run-start");

/** Where this variable is set, as behind a company's proxy, Node reads all certificates at each start. */
const SETTINGS = { "": {}, ", with NODE_EXTRA_CA_CERTS": { NODE_EXTRA_CA_CERTS: write("none.pem", "") } };

const rows = Object.entries(SETTINGS).flatMap(([setting, env]) =>
  Object.entries({ CommonJS: "empty.cjs", "an ES module": "empty.mjs" }).map(([kind, name]) => {
    const file = write(name, "");
    const timedRun = [path.join(CHECKOUT, "dist/cli.js"), "run", file];
    const { bare, ours } = interleave({ bare: () => node([file], env), ours: () => node(timedRun, env) }, 31);
    const ratio = pairedRatio(ours, bare);
    const times = [bare, ours].map((each) => `${median(each).toFixed(0)} ms`);
    return [kind + setting, ...times, ratio.toFixed(1), `${TARGET} ${verdict(ratio, TARGET)}`];
  }),
);
printTable("An empty script", [["", "node", "timed run", "ratio", "target"], ...rows]);
