// Reads what the program's processes and threads have written, and says what is missing from it.
import fs from "node:fs";
import path from "node:path";
import { hasCalls } from "../../runtime/model/figures.ts";
import { workOf } from "../../runtime/model/run.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { printable } from "../../runtime/text/format.ts";
import { readMerged } from "../snapshots/read.ts";
import { snapshotsIn, writtenBy } from "./folder.ts";
import { type Entry, readNote } from "./roster.ts";

/** A parent that has worked for longer has done more than to start others. */
const MOST_LAUNCH_MS = 2000;

const WHY_LOST: Record<Entry["state"], string> = {
  killed: "was ended before it could write its figures",
  ended: "could not write its figures to the temporary folder",
  running: "did not write its figures when it was asked to",
};

const WITHOUT_PROFILE = "so the report does not say whose work lies outside the rows";

export interface Gathered {
  snapshot: Snapshot;
  /** How many threads the snapshot adds up. */
  threads: number;
  /** A sentence for the processes whose figures are missing, for each cause. */
  lost: string[];
  /** The same for the threads whose profile is. */
  unprofiled: string[];
}

/** Such as npm. It waits for the program, so its time would double the run. */
function isLauncher(snapshot: Snapshot): boolean {
  const ranProject = hasCalls(snapshot) || snapshot.profile?.some((frame) => frame.package === null && frame.file);
  return !ranProject && (!snapshot.run || workOf(snapshot.run) < MOST_LAUNCH_MS);
}

function naming([first, ...others]: Entry[]): string {
  const name = first.script ? path.relative("", first.script) : `process ${first.pid}`;
  return others.length === 0 ? name : `each of ${others.length + 1} processes, such as ${name},`;
}

/** A tool is left out: it may hand its process to a binary. */
function whatIsLost(processes: Entry[], files: string[]): string[] {
  const lost = processes.filter(
    ({ pid, script }) => writtenBy(files, pid, 0).length === 0 && !script.includes("node_modules"),
  );
  return Object.entries(WHY_LOST).flatMap(([state, why]) => {
    const these = lost.filter((entry) => entry.state === state);
    return these.length > 0 ? `${naming(these)} ${why}` : [];
  });
}

function whatIsUnprofiled(folder: string, processes: Entry[], files: string[]): string[] {
  const causeIn = ({ pid }: Entry): string | undefined => readNote(folder, pid, "unprofiled");
  const denied = processes.filter((entry) => causeIn(entry) !== undefined && writtenBy(files, entry.pid).length > 0);
  const explained = new Set(denied.flatMap(({ pid }) => writtenBy(files, pid)));
  const stopped = files.filter(
    (file) => !explained.has(file) && !fs.readFileSync(file, "utf8").includes('"profile":['),
  );
  const threads = stopped.length === 1 ? "1 thread" : `${stopped.length} threads`;
  return [
    denied.length > 0 &&
      `${naming(denied)} could not start V8's sampler (${printable(String(causeIn(denied[0])))}), ${WITHOUT_PROFILE}`,
    stopped.length > 0 &&
      `${threads} gave no profile, ${WITHOUT_PROFILE}. There, idle time may count as work, and hot functions' time as their callers'`,
  ].filter((text) => text !== false);
}

export async function gather(folder: string, processes: Entry[], hasProfile: boolean): Promise<Gathered> {
  const written = snapshotsIn(folder);
  const leftOut = new Set<string>();
  for (const { pid } of processes.filter((entry) => readNote(folder, entry.pid, "parent") !== undefined)) {
    const own = writtenBy(written, pid);
    if (isLauncher(await readMerged(own))) for (const file of own) leftOut.add(file);
  }
  const files = written.filter((file) => !leftOut.has(file));
  return {
    snapshot: await readMerged(files),
    threads: files.length,
    lost: whatIsLost(processes, written),
    unprofiled: hasProfile ? whatIsUnprofiled(folder, processes, files) : [],
  };
}
