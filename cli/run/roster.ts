// The program's Node processes, and the orders for them: a file for each, named by the process id.

import fs from "node:fs";
import path from "node:path";
import { orUndefined } from "../../transformer/core/or-undefined.ts";

/** Both begin with writing the figures so far. A process deletes the order when it has done that. */
export type Order = "save" | "kill";
/** `parent`: it has started another Node process. `unprofiled` holds the reason that it could not start the sampler. */
type Note = "started" | "ended" | "parent" | "unprofiled" | Order;

export interface Entry {
  pid: number;
  /** Its `process.argv[1]`. Empty if it had none, or the disk was full. */
  script: string;
  /** One that is gone has `ended` if it came as far as writing its figures. */
  state: "running" | "ended" | "killed";
}

/** A process notes its end before it writes its figures. After this time, its id may be that of another. */
const EXIT_MS = 10_000;

/** Only the command makes this folder, so it is there for as long as the command is. */
export const rosterIn = (folder: string): string => path.join(folder, "processes");

export const noteFile = (folder: string, pid: number, note: Note): string =>
  path.join(rosterIn(folder), `${pid}.${note}`);

/** Failures are passed over: the runtime says so when it cannot write in the folder. */
export function writeNote(folder: string, pid: number, note: Note, text = ""): void {
  orUndefined(() => fs.writeFileSync(noteFile(folder, pid, note), text));
}

export function readNote(folder: string, pid: number, note: Note): string | undefined {
  return orUndefined(() => fs.readFileSync(noteFile(folder, pid, note), "utf8"));
}

function isAlive(pid: number): boolean {
  if (process.platform !== "linux") return orUndefined(() => process.kill(pid, 0)) === true;
  // A process whose parent has not waited for it still takes signals.
  return orUndefined(() => /\) Z [^)]*$/.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"))) === false;
}

export function readRoster(folder: string): Entry[] {
  const names = fs.existsSync(rosterIn(folder)) ? fs.readdirSync(rosterIn(folder)).sort() : [];
  return names.flatMap((name): Entry | [] => {
    if (!name.endsWith(".started")) return [];
    const pid = Number.parseInt(name, 10);
    const script = fs.readFileSync(noteFile(folder, pid, "started"), "utf8");
    const endedAt = fs.statSync(noteFile(folder, pid, "ended"), { throwIfNoEntry: false })?.mtimeMs;
    const isRunning = Date.now() - (endedAt ?? Infinity) < EXIT_MS && isAlive(pid);
    return { pid, script, state: isRunning ? "running" : endedAt ? "ended" : "killed" };
  });
}

/** Gives a test of whether it has been carried out. */
export function giveOrder(folder: string, pid: number, order: Order): () => boolean {
  const has = (note: Note): boolean => fs.existsSync(noteFile(folder, pid, note));
  if (has("started")) writeNote(folder, pid, order);
  return () => !has(order) || !isAlive(pid);
}
