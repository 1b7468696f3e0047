// What tags add to a browser bundle, and what timing every function adds to a large file. Sizes do not
// vary from run to run, so a miss is a failure.
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { transform } from "ts-timed/transform";
import timed from "ts-timed/vite";
import { build } from "vite";
import { printTable, verdict } from "./support/results.mjs";
import { CHECKOUT, scratch } from "./support/scratch.mjs";

const LIMIT_BYTES = 10_000;
const LIMIT_GROWTH = 1.8;

const { root, write } = scratch("size");
const input = write(
  "main.js",
  `/** @timed */ function add(a, b) { return a + b; }
  /** @timed */ async function load(url) { const response = await fetch(url); return response.json(); }
  console.log(add(1, 2), load("/orders"));`,
);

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
printTable("One plain and one async function in a Vite bundle", [
  ["", "bytes", "target"],
  ["minified and gzipped", added, `${LIMIT_BYTES} ${verdict(added, LIMIT_BYTES)}`],
]);
if (added > LIMIT_BYTES) process.exitCode = 1;

const plain = fs.readFileSync(path.join(CHECKOUT, "node_modules/typescript/lib/typescript.js"), "utf8");
const { code } = transform(plain, path.join(root, "typescript.js"), { root, auto: "all", defaults: "every=auto" });
const growth = Buffer.byteLength(code) / Buffer.byteLength(plain);
printTable("typescript.js with every function timed", [
  ["", "times as large", "target"],
  ["as text", growth.toFixed(2), `${LIMIT_GROWTH} ${verdict(growth, LIMIT_GROWTH)}`],
]);
if (growth > LIMIT_GROWTH) process.exitCode = 1;
