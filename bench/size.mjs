// What one tagged function adds to a browser bundle. The size does not vary from run to run, so a miss is a failure.
import { gzipSync } from "node:zlib";
import timed from "ts-timed/vite";
import { build } from "vite";
import { printTable, verdict } from "./support/results.mjs";
import { scratch } from "./support/scratch.mjs";

const LIMIT_BYTES = 4000;

const { root, write } = scratch("size");
const input = write("main.js", "/** @timed */\nfunction add(a, b) { return a + b; }\nconsole.log(add(1, 2));");

async function gzippedBytes(plugins) {
  const { output } = await build({
    root,
    plugins,
    logLevel: "error",
    build: { write: false, rolldownOptions: { input } },
  });
  return gzipSync(output[0].code, { level: 9 }).length;
}

const added = (await gzippedBytes([timed()])) - (await gzippedBytes([]));
printTable("One tagged function in a Vite bundle", [
  ["", "bytes", "target"],
  ["minified and gzipped", added, `${LIMIT_BYTES} ${verdict(added, LIMIT_BYTES)}`],
]);
if (added > LIMIT_BYTES) process.exitCode = 1;
