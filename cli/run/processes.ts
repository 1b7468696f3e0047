// The program's processes, as the command sees them.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { type Note, noteFile, rosterIn } from "../../agent/roster.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";

export interface Entry {
  pid: number;
  /** Its `process.argv[1]`. Empty if it had none, or the disk was full. */
  script: string;
  /** One that is gone has `ended` if it came as far as handing over its last facts. */
  state: "running" | "ended" | "killed";
}

/** A process notes its end before it hands over its last facts. After this time, its id may be that of another. */
const EXIT_MS = 10_000;

export function readNote(folder: string, pid: number, note: Note): string | undefined {
  return orUndefined(() => fs.readFileSync(noteFile(folder, pid, note), "utf8"));
}

function isAlive(pid: number): boolean {
  if (process.platform !== "linux") return orUndefined(() => process.kill(pid, 0)) === true;
  // A process whose parent has not waited for it still takes signals.
  return orUndefined(() => /\) Z [^)]*$/.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"))) === false;
}

/** The Node processes that have loaded the agent. */
export function readRoster(folder: string): Entry[] {
  const names = fs.existsSync(rosterIn(folder)) ? fs.readdirSync(rosterIn(folder)).sort() : [];
  return names.flatMap((name): Entry | [] => {
    if (!name.endsWith(".started")) return [];
    const pid = Number.parseInt(name, 10);
    const script = readNote(folder, pid, "started") ?? "";
    const endedAt = fs.statSync(noteFile(folder, pid, "ended"), { throwIfNoEntry: false })?.mtimeMs;
    const isRunning = Date.now() - (endedAt ?? Infinity) < EXIT_MS && isAlive(pid);
    return { pid, script, state: isRunning ? "running" : endedAt ? "ended" : "killed" };
  });
}

/** The ids of the processes that have inherited the run's environment. Such a process may yet start Node. */
function heirsOf(folder: string): number[] {
  const variable = `TIMED_RUN=${folder}`;
  if (process.platform === "linux") {
    const pids = fs.readdirSync("/proc").filter((name) => /^\d+$/.test(name));
    return pids
      .filter((pid) => orUndefined(() => fs.readFileSync(`/proc/${pid}/environ`).includes(variable)))
      .map(Number);
  }
  if (process.platform === "win32") return [];
  const list = execFileSync("ps", ["xeww", "-o", "pid=,command="], { encoding: "utf8", maxBuffer: Infinity });
  return list.split("\n").flatMap((line) => (line.includes(variable) ? Number.parseInt(line, 10) : []));
}

/** The Node processes that are still running. */
export function agentsIn(folder: string): number[] {
  return readRoster(folder).flatMap(({ pid, state }) => (state === "running" ? pid : []));
}

/** Every process of the program that is still running, whether or not it is Node. */
export function runningIn(folder: string): number[] {
  return [...new Set([...agentsIn(folder), ...(orUndefined(() => heirsOf(folder)) ?? [])])];
}
