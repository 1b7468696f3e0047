// Adds up the snapshots of the program's threads, and says what is missing from them.
import path from "node:path";
import type { Conflict } from "../../agent/facts.ts";
import type { Note } from "../../agent/roster.ts";
import { sumOf } from "../../runtime/model/figures.ts";
import { groupsOf } from "../../runtime/model/group.ts";
import { workOf } from "../../runtime/model/run.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { printable } from "../../runtime/text/format.ts";
import { BoundedSum } from "../snapshots/bounded-sum.ts";
import type { Inbox } from "./inbox.ts";
import { type Entry, readNote } from "./processes.ts";

/** A parent that has worked for longer has done more than to start others. */
const MOST_LAUNCH_MS = 2000;

const WHY_LOST: Record<Entry["state"], string> = {
  killed: "was ended before it could write its figures",
  ended: "could not write its figures to the temporary folder",
  running: "did not write its figures when it was asked to",
};

export interface Gathered {
  snapshot: Snapshot;
  /** How many threads the snapshot adds up. */
  threads: number;
  /** A sentence for the processes whose figures are missing, for each cause. */
  lost: string[];
  /** The same for those whose profile is, or whose last moments are. */
  partial: string[];
}

/** Such as npm, which may send requests of its own. It waits for the program, so its time would double the run. */
function isLauncher(threads: Snapshot[]): boolean {
  const ranProject = (snapshot: Snapshot): boolean =>
    [...snapshot.functions, ...(snapshot.unfinished ?? [])].some(({ kind }) => !kind) ||
    Boolean(snapshot.profile?.some((frame) => frame.package === null && frame.file));
  return !threads.some(ranProject) && sumOf(threads, ({ run }) => (run ? workOf(run) : 0)) < MOST_LAUNCH_MS;
}

function naming([first, ...others]: Entry[]): string {
  const name = first.script ? path.relative("", first.script) : `process ${first.pid}`;
  return others.length === 0 ? name : `each of ${others.length + 1} processes, such as ${name},`;
}

/** A tool is left out: it may hand its process to a binary. */
function whatIsLost(missing: Entry[]): string[] {
  const lost = missing.filter(({ script }) => !script.includes("node_modules"));
  return Object.entries(WHY_LOST).flatMap(([state, why]) => {
    const these = lost.filter((entry) => entry.state === state);
    return these.length > 0 ? `${naming(these)} ${why}` : [];
  });
}

const WHY_STOPPED: Record<Conflict, string> = {
  sqlite: "uses SQLite, which would give up on a lock early under V8's sampler",
  "idle-read":
    "reads an event loop's idle time, which V8's sampler would spoil in a worker, or where Node is not the first word of a command",
  signal: "listens for SIGPROF, which V8's sampler sends",
};

const UNKNOWN_WORK = "the report does not say whose work lies outside the rows";

function whatIsPartial(folder: string, reported: Entry[], cutShort: Entry[]): string[] {
  const withNote = (note: Note, text: (noted: string) => string): string | false => {
    const these = reported.filter(({ pid }) => readNote(folder, pid, note) !== undefined);
    return these.length > 0 && `${naming(these)} ${text(printable(String(readNote(folder, these[0].pid, note))))}`;
  };
  return [
    withNote("unprofiled", (cause) => `could not start V8's sampler (${cause}), so ${UNKNOWN_WORK}`),
    ...Object.entries(WHY_STOPPED).map(([conflict, why]) =>
      withNote(
        conflict as Conflict,
        () => `${why}. That thread went on without the sampler, and for that time ${UNKNOWN_WORK}`,
      ),
    ),
    withNote(
      "untimed-child",
      () => "gave a Node process or a worker an environment without our NODE_OPTIONS, so the report lacks that one",
    ),
    withNote(
      "coverage",
      () => "also measures coverage, which is wrong for timed code. Measure that in a run of its own",
    ),
    cutShort.length > 0 && `${naming(cutShort)} had a thread cut short, so the report lacks that thread's last moments`,
  ].filter((text) => text !== false);
}

export function gather(inbox: Inbox, folder: string, processes: Entry[]): Gathered {
  inbox.read(true);
  const sum = new BoundedSum();
  const [handedOver, reported, cutShort] = [new Set<number>(), new Set<number>(), new Set<number>()];
  let threads = 0;
  const inOrder = [...inbox.threads.values()].sort((a, b) => a.pid - b.pid || a.threadId - b.threadId);
  for (const own of groupsOf(inOrder, ({ pid }) => String(pid))) {
    const [{ pid }] = own;
    const snapshots = own.flatMap((thread) => inbox.snapshotOf(thread) ?? []);
    if (own.some(({ threadId, figures }) => threadId === 0 && figures)) handedOver.add(pid);
    if (snapshots.length === 0 || (readNote(folder, pid, "parent") !== undefined && isLauncher(snapshots))) continue;
    for (const snapshot of snapshots) sum.add(snapshot, `process ${pid}`);
    threads += snapshots.length;
    reported.add(pid);
    if (snapshots.some(({ run }) => run?.cutShort)) cutShort.add(pid);
  }
  const among = (pids: Set<number>): Entry[] => processes.filter(({ pid }) => pids.has(pid));
  return {
    snapshot: sum.total(),
    threads,
    lost: whatIsLost(processes.filter(({ pid }) => !handedOver.has(pid))),
    partial: whatIsPartial(folder, among(reported), among(cutShort)),
  };
}
