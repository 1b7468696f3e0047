// A batch job. FACTORS, such as {"parse":2}, multiplies the work of the functions that it names.
import fs from "node:fs/promises";
import { setTimeout as sleep, setImmediate as turn } from "node:timers/promises";
import { promisify } from "node:util";
import zlib from "node:zlib";

const BATCHES = 10;
const FACTORS = JSON.parse(process.env.FACTORS);
const scaled = (name, count) => Math.round(count * (FACTORS[name] ?? 1));
const gzip = promisify(zlib.gzip);

const scatter = (index) => Math.imul(index + 1, 2654435761) >>> 8;
const records = (length) =>
  Array.from({ length }, (_, id) => ({ id, name: `item ${scatter(id)}`, cents: scatter(id) % 9973 }));

const WORD = "x".repeat(scaled("checksum", 2000));
const MESSAGE = JSON.stringify(records(scaled("parse", 100)));
const NUMBERS = Array.from({ length: 200 }, (_, index) => scatter(index));
const PAGE = records(scaled("render", 6000));
const ARCHIVE = Buffer.from(JSON.stringify(records(scaled("compress", 4000))));

/** @timed */
function clamp(value) {
  return Math.min(255, Math.max(0, value));
}

/** @timed */
function checksum(text) {
  let sum = 0;
  for (let index = 0; index < text.length; index++) sum = (sum * 31 + text.charCodeAt(index)) | 0;
  return sum;
}

/** @timed */
function parse(text) {
  return JSON.parse(text).length;
}

/** @timed */
function rank(lists) {
  let sum = 0;
  for (let list = 0; list < lists; list++) sum += NUMBERS.toSorted((a, b) => a - b)[list];
  return sum;
}

/** @timed */
function render(rows) {
  return rows.map(({ name, cents }) => `<li>${name}: ${(cents / 100).toFixed(2)}`).join("").length;
}

/** @timed */
function simulate(steps) {
  let position = 0.5;
  for (let step = 0; step < steps; step++) position = 3.9 * position * (1 - position);
  return position;
}

/** @timed */
async function compress(bytes) {
  return (await gzip(bytes)).length;
}

/** @timed */
async function backOff(ms) {
  await sleep(ms);
}

/** @timed */
async function checkFiles(count) {
  for (let file = 0; file < count; file++) await fs.stat("package.json");
}

/** @timed */
async function readConfig() {
  return JSON.parse(await fs.readFile("package.json", "utf8"));
}

/** @timed */
async function tick() {
  await sleep(1);
}

/** @timed */
async function giveWay() {
  await turn();
}

/** @timed */
function setUp() {
  return new Map(records(5000).map((record) => [record.name, record]));
}

/** @timed */
async function batch() {
  for (let call = 0; call < 2000; call++) clamp(call);
  for (let call = 0; call < 300; call++) checksum(WORD);
  for (let call = 0; call < 50; call++) parse(MESSAGE);
  for (let call = 0; call < 10; call++) rank(scaled("rank", 10));
  for (let call = 0; call < 3; call++) render(PAGE);
  simulate(scaled("simulate", 3e6));
  for (let call = 0; call < 2; call++) await compress(ARCHIVE);
  await backOff(scaled("backOff", 10));
  for (let call = 0; call < 3; call++) await checkFiles(scaled("checkFiles", 10));
  for (let call = 0; call < 3; call++) await readConfig();
  for (let call = 0; call < 2; call++) await tick();
  for (let call = 0; call < 5; call++) await giveWay();
}

/** @timed */
async function main() {
  setUp();
  for (let count = 0; count < BATCHES; count++) await batch();
}

await main();
