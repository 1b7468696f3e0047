// The temporary folder in which the program's processes leave their figures.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { causeOf, Failure } from "../failure.ts";

/** A socket's path holds about 100 bytes. */
const LONGEST_PARENT = 75;
const STARTED = ".started";

export function makeFolder(): string {
  const usual = path.resolve(os.tmpdir());
  // In `TIMED`, a comma ends a path and `%p` is replaced.
  const isUnfit = /,|%p/.test(usual) || Buffer.byteLength(usual) > LONGEST_PARENT;
  const parent = isUnfit && process.platform !== "win32" ? "/tmp" : usual;
  try {
    return fs.mkdtempSync(path.join(parent, "timed-run-"));
  } catch (error) {
    throw new Failure(`cannot make a folder in ${parent}: ${causeOf(error)}`);
  }
}

/** So that this process is missed if it writes nothing. A tool is left out: it may hand its process to a binary. */
export function noteStart(folder: string): void {
  try {
    const [, script] = process.argv;
    if (script?.includes("node_modules")) return;
    fs.writeFileSync(path.join(folder, process.pid + STARTED), script ?? "node");
  } catch {
    // The runtime will say that it cannot write there.
  }
}

function namesIn(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
}

/** The ids of the processes that have begun, and have written no snapshot. */
export function yetToWrite(folder: string): number[] {
  const names = namesIn(folder);
  // `%p` begins with the ids of the process and the thread, and the main thread's is 0.
  const written = new Set(names.map((name) => Number(/^(\d+)-0-\w+\.json$/.exec(name)?.[1])));
  const started = names.filter((name) => name.endsWith(STARTED)).map((name) => Number.parseInt(name, 10));
  return started.filter((pid) => !written.has(pid));
}

export function scriptOf(folder: string, pid: number): string {
  return path.relative("", fs.readFileSync(path.join(folder, pid + STARTED), "utf8"));
}

export function snapshotsIn(folder: string): string[] {
  return namesIn(folder).flatMap((name) => (name.endsWith(".json") ? path.join(folder, name) : []));
}
