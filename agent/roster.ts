// Notes on the program's Node processes: a file for each, named by the process id.
import fs from "node:fs";
import path from "node:path";
import { orUndefined } from "../transformer/core/or-undefined.ts";
import type { Conflict } from "./facts.ts";

/**
 * `started` holds its `process.argv[1]`. `parent`: it has started another Node process. `ended`: it came as far as handing
 * over its last facts. `unprofiled` holds the reason that it could not start the sampler. `untimed-child`: it has started
 * a Node process or a worker without our variables. `refused` holds the reason that its TypeScript cannot be run.
 * `coverage`: V8 measures its coverage. A `Conflict` has stopped the sampler in one of its threads.
 */
export type Note = "started" | "ended" | "parent" | "unprofiled" | "untimed-child" | "refused" | "coverage" | Conflict;

export const rosterIn = (folder: string): string => path.join(folder, "processes");

export const noteFile = (folder: string, pid: number, note: Note): string =>
  path.join(rosterIn(folder), `${pid}.${note}`);

/** A full disk still takes the file's name. */
export function writeNote(folder: string, pid: number, note: Note, text = ""): void {
  orUndefined(() => fs.writeFileSync(noteFile(folder, pid, note), text));
}
