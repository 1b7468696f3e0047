// Compiled files, which the compiler's process leaves in the temporary folder for every process of the program.
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { removeAfterExit } from "../janitor.ts";

export type Format = "module" | "commonjs";

export interface Compiled {
  code: string;
  format: Format;
}

export interface Stored extends Compiled {
  /** Of the source, when it was compiled. */
  version: string;
  /** The tsconfig's `paths`, and the folder that they are relative to. */
  aliases: { paths: Record<string, string[]>; base: string };
  /** A syntax error or a bad tag, to throw if the file is loaded. */
  error?: string;
  whyUntimed?: string;
  /** To print if the file is loaded. */
  warning?: string;
}

/** The compiler's process ends with this status, and says why, if the project needs a step that it cannot take. */
export const REFUSED = 2;

/** A child that is given an environment of its own still has the loader, from `execArgv`, and needs a place of its own. */
function storesFolder(): string {
  if (process.env.TIMED_COMPILED) return process.env.TIMED_COMPILED;
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "timed-compiled-"));
  removeAfterExit(folder);
  process.env.TIMED_COMPILED = folder;
  return folder;
}

const STORES = storesFolder();

/** `isForRequire` is for a second compilation, as CommonJS. */
export function storeFor(isForRequire: boolean): string {
  return path.join(STORES, isForRequire ? "compiled-for-require" : "compiled");
}

function versionOf(source: string): string {
  const stats = fs.statSync(source, { throwIfNoEntry: false });
  return `${stats?.mtimeMs} ${stats?.size}`;
}

const placeOf = (store: string, source: string): string =>
  path.join(store, createHash("sha256").update(path.resolve(source)).digest("hex"));

function read<Value>(store: string, file: string): Value | undefined {
  const place = placeOf(store, file);
  return fs.statSync(place, { throwIfNoEntry: false }) && JSON.parse(fs.readFileSync(place, "utf8"));
}

function write(store: string, file: string, value: Stored | string): void {
  const place = placeOf(store, file);
  fs.mkdirSync(store, { recursive: true });
  // Another process may be reading it, or compiling the same.
  fs.writeFileSync(`${place}.${process.pid}`, JSON.stringify(value));
  fs.renameSync(`${place}.${process.pid}`, place);
}

/** Gives nothing for a source that has changed since. */
export function readStored(store: string, source: string): Stored | undefined {
  const stored = read<Stored>(store, source);
  return stored?.version === versionOf(source) ? stored : undefined;
}

/** Holds the source's path for each file that `tsc` would write. */
const OUTPUTS: string = path.join(STORES, "outputs");

export function writeStored(store: string, source: string, output: string, stored: Omit<Stored, "version">): void {
  write(OUTPUTS, output, source);
  write(store, source, { ...stored, version: versionOf(source) });
}

export const sourceOfOutput = (output: string): string | undefined => read(OUTPUTS, output);
