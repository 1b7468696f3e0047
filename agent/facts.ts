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

/** A file of samples is this as JSON. Each list has what is new since the thread's last such file. */
export interface Batch {
  profile: Profiler.Profile;
  /** The clock reading at the profile's end, and the process's processor time then. */
  endMs: number;
  cpuMs: number;
  /** The clock reading at which the thread's figures began, which a reset moves. */
  periodStartMs: number;
  /** When recording was off. */
  offTimes: Period[];
  heads: Head[];
  stoodDown: Place[];
  /** By URL, the maps that Node holds for the project's scripts. A compiler in the process leaves none on disk. */
  maps: [url: string, map: Pick<SourceMapPayload, "sources" | "mappings">][];
}
