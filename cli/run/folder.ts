// The temporary folder in which the program's processes leave their figures.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { causeOf, Failure } from "../failure.ts";
import { rosterIn } from "./roster.ts";

export function makeFolder(): string {
  const usual = path.resolve(os.tmpdir());
  // In `TIMED`, a comma ends a path and `%p` is replaced.
  const parent = /,|%p/.test(usual) && process.platform !== "win32" ? "/tmp" : usual;
  try {
    const folder = fs.mkdtempSync(path.join(parent, "timed-run-"));
    fs.mkdirSync(rosterIn(folder));
    return folder;
  } catch (error) {
    throw new Failure(`cannot make a folder in ${parent}: ${causeOf(error)}`);
  }
}

export function snapshotsIn(folder: string): string[] {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
  return names.flatMap((name) => (name.endsWith(".json") ? path.join(folder, name) : []));
}

/** `%p` begins with the ids of the process and the thread, and the main thread's is 0. */
export function writtenBy(snapshots: string[], pid: number, threadId?: number): string[] {
  const start = threadId === undefined ? `${pid}-` : `${pid}-${threadId}-`;
  return snapshots.filter((file) => path.basename(file).startsWith(start));
}
