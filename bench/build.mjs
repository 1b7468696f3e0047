// A cold build of 500 files, 50 of them tagged, with the plugin and without.
// Vite's own work is native code, while the tagged files go through `@babel/parser` before V8 has optimised it. That is
// half of the added time. Loading modules and collecting garbage are most of the rest.
import path from "node:path";
import { interleave, median, pairedRatio, printTable, verdict } from "./support/results.mjs";
import { CHECKOUT, scratch } from "./support/scratch.mjs";

const TARGET = 1.1;
const { write, node } = scratch("build");

/** About 100 lines. In a tagged file, two of its ten functions are tagged. */
function moduleSource(tagged) {
  const functions = Array.from(
    { length: 10 },
    (_, n) => `${tagged && n < 2 ? "/** @timed */" : ""}
export function total${n}(orders: Order[], limit = ${n}): Map<string, number> {
  const totals = new Map<string, number>();
  for (const { customer, prices } of orders) {
    if (prices.length > limit) throw new RangeError(\`too many items for \${customer}\`);
    totals.set(customer, prices.reduce((sum, price) => sum + price, totals.get(customer) ?? 0));
  }
  return totals;
}
`,
  );
  return `export interface Order { customer: string; prices: number[] }\n${functions.join("")}`;
}

const names = Array.from({ length: 500 }, (_, n) => `m${n}`);
for (const [n, name] of names.entries()) write(`src/${name}.ts`, moduleSource(n % 10 === 0));
write(
  "src/main.ts",
  `${names.map((name) => `import * as ${name} from "./${name}.js";\n`).join("")}console.log(${names});`,
);

function tspc(name, plugins) {
  const compilerOptions = {
    module: "nodenext",
    rootDir: "src",
    outDir: "dist",
    types: [],
    skipLibCheck: true,
    plugins,
  };
  const config = write(`tsconfig.${name}.json`, { compilerOptions, include: ["src"] });
  return () => node([path.join(CHECKOUT, "node_modules/ts-patch/bin/tspc.js"), "-p", config]);
}

function vite(name, head, plugins) {
  const config = write(
    `vite.${name}.js`,
    `${head} export default { plugins: [${plugins}], build: { rolldownOptions: { input: "src/main.ts" } } };`,
  );
  return () => node([path.join(CHECKOUT, "node_modules/vite/bin/vite.js"), "build", "--config", config]);
}

const TOOLS = {
  tspc: { plain: tspc("plain", []), timed: tspc("timed", [{ transform: "ts-timed/transformer" }]) },
  "timed build, against tsc": {
    plain: () => node([path.join(CHECKOUT, "node_modules/typescript/lib/tsc.js"), "-p", "tsconfig.plain.json"]),
    timed: () => node([path.join(CHECKOUT, "dist/cli.js"), "build", "-p", "tsconfig.plain.json"]),
  },
  Vite: { plain: vite("plain", "", ""), timed: vite("timed", 'import timed from "ts-timed/vite";', "timed()") },
};

const rows = Object.entries(TOOLS).map(([tool, jobs]) => {
  interleave(jobs, 1);
  const { plain, timed } = interleave(jobs, 5);
  const ratio = pairedRatio(timed, plain);
  return [
    tool,
    ...[plain, timed].map((each) => `${median(each).toFixed(0)} ms`),
    ratio.toFixed(2),
    tool.startsWith("timed") ? "" : `${TARGET} ${verdict(ratio, TARGET)}`,
  ];
});
printTable("A build of 500 files, 50 tagged", [["", "without", "with", "ratio", "target"], ...rows]);
