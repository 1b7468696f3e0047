// What the agent hands over to the command. Each hand-over is a file in the run's folder, which the command deletes once
// it needs it no more. Its name is `PID-THREAD-KEY.NUMBER.KIND`, and a thread numbers its samples, and its figures, from 0.
import type { Profiler } from "node:inspector";
import type { SourceMapPayload } from "node:module";
import path from "node:path";
import type { Usage } from "../runtime/api/agent.ts";
import type { Place } from "../runtime/model/types.ts";

export const factsIn = (folder: string): string => path.join(folder, "facts");

/** While this file is there, each process is to hand over all that it has, once. */
export const lastCallIn = (folder: string): string => path.join(folder, "last-call");

/**
 * Why figures were handed over. The thread itself does so at its `end`, for a `question` from `snapshot()`, and with no
 * watchdog as an `update`. Another thread reads them for the rest: a `copy` in case the thread ends with no warning, as a
 * `stand-in` once the thread cannot go on, and at the command's `last-call`.
 */
export type Cause = "end" | "question" | "update" | "copy" | "stand-in" | "last-call";

/** Figures with one of these causes have all of the thread's calls. */
export const FINAL_CAUSES: Cause[] = ["end", "stand-in", "last-call"];

/** The command writes an `answer`, which is the snapshot for the `question` with that number. */
export type Kind = Cause | "samples" | "answer";

/** A file of figures is this as a line of JSON, then the text of the thread's journal, and then the thread's memory. */
export interface FiguresHeader {
  nowMs: number;
  /** A copy that the watchdog makes has no idle time. */
  usage: Usage;
  /** The processor time of the whole process. */
  cpuMs: number;
  clockReadMs: number;
  journalBytes: number;
  /** The file leaves out the zeros at the memory's end. */
  memoryBytes: number;
}

export interface Period {
  fromMs: number;
  /** Absent while the period lasts. */
  toMs?: number;
}

/** Where a timed function lies in the code that V8 runs: from its start to its call of the runtime. Both count from 1. */
export interface Head {
  place: Place;
  /** A path or a URL. */
  script: string;
  from: [line: number, column: number];
  to: [line: number, column: number];
}

/** What Node holds of a script's source map. */
export type HeldMap = Pick<SourceMapPayload, "sources" | "names" | "mappings">;

/** Why a thread has stopped its sampler: it uses SQLite, its idle time is read, or the program listens for SIGPROF. */
export type Conflict = "sqlite" | "idle-read" | "signal";

/** A file of samples is this as JSON. Each list has what is new since the thread's last such file. */
export interface Batch {
  profile: Profiler.Profile;
  intervalMs: number;
  /** The thread goes on without the sampler. */
  hasConflict: boolean;
  /** At the profile's end: the clock, the process's processor time, and the event loop's own count of idle time. */
  endMs: number;
  cpuMs: number;
  loopIdleMs: number;
  /** For how long the event loop waited during the profile, after `periodStartMs`. */
  waitedMs: number;
  /** The clock reading at which the thread's figures began, which a reset moves. */
  periodStartMs: number;
  /** When recording was off. */
  offTimes: Period[];
  heads: Head[];
  stoodDown: Place[];
  maps: [url: string, map: HeldMap][];
  /** For how long Node's hooks thread has instrumented this thread's modules, since this thread began. */
  hooksMs: number;
  /** Node's hooks thread runs only because of us. */
  hasOwnHooksThread: boolean;
}
