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
  /** The source file for each name that the tsconfig's `paths` or the package's `imports` lead to one. */
  aliases: Record<string, string>;
  /** A syntax error or a bad tag, to throw if the file is loaded. */
  error?: string;
  /** Why it is not timed. */
  warning?: string;
}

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

export function versionOf(source: string): string {
  const stats = fs.statSync(source, { throwIfNoEntry: false });
  return `${stats?.mtimeMs} ${stats?.size}`;
}

const placeOf = (store: string, source: string): string =>
  path.join(store, createHash("sha256").update(path.resolve(source)).digest("hex"));

/** Gives nothing for a source that has changed since. */
export function readStored(store: string, source: string): Stored | undefined {
  const place = placeOf(store, source);
  const stored: Stored | undefined =
    fs.statSync(place, { throwIfNoEntry: false }) && JSON.parse(fs.readFileSync(place, "utf8"));
  return stored?.version === versionOf(source) ? stored : undefined;
}

export function writeStored(store: string, source: string, stored: Stored): void {
  const place = placeOf(store, source);
  fs.mkdirSync(store, { recursive: true });
  // Another process may be reading it, or compiling the same.
  fs.writeFileSync(`${place}.${process.pid}`, JSON.stringify(stored));
  fs.renameSync(`${place}.${process.pid}`, place);
}
