// Summarises a text file: `npm start -- FILE`.
import { readFile } from "node:fs/promises";
import path from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { Summary } from "./summary.js";

/** @timed */
async function load(file: string): Promise<string> {
  const bytes = await readFile(file);
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
}

/** @timed */
async function compressedSize(text: string): Promise<number> {
  return (await promisify(gzip)(text)).length;
}

/** @timed */
function summarise(text: string): string {
  const summary = new Summary();
  for (const line of text.split(/\r?\n/)) summary.addLine(line);
  return summary.describe();
}

const given = process.argv[2];
const file = given ? path.resolve(process.env.INIT_CWD ?? ".", given) : "package-lock.json";
try {
  const text = await load(file);
  console.log(`\n${file}: ${await compressedSize(text)} bytes gzipped\n${summarise(text)}`);
} catch (error) {
  console.error(`Cannot summarise ${file}: ${(error as Error).message}`);
  process.exitCode = 2;
}
