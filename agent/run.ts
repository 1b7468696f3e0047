// What the threads of one process know of the run, and share with each other.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

/** A thread's slot in each array is its id, modulo this. */
const SLOTS = 2 ** 16;
const KEY = "ts-timed.run";

export interface Run {
  /** The temporary folder, which the command reads. */
  folder: string;
  /** Tells this process from an earlier one with its pid, and from the program that it becomes by `execve`. */
  processKey: string;
  /** Each worker's state. See `workers.ts`. */
  states: Int32Array;
  /** Clock readings, for each thread with a sampler: from when its samples may be collected, and by when they must be. */
  collectFrom: Float64Array;
  collectBy: Float64Array;
  /** Slot 0 is 1 while the main thread has yet to run the watchdog's last request. */
  isAsked: Int32Array;
}

export function slotOf(threadId: number): number {
  return threadId % SLOTS;
}

/** The key of the symbol under which `process` holds the function that has the threads with the given ids collect. */
export const COLLECT = "ts-timed.collect";

/** A worker gets the one that its parent had. */
export function runIn(folder: string): Run {
  const run = (getEnvironmentData(KEY) as Run | undefined) ?? {
    folder,
    processKey: process.hrtime.bigint().toString(36),
    states: new Int32Array(new SharedArrayBuffer(SLOTS * Int32Array.BYTES_PER_ELEMENT)),
    collectFrom: new Float64Array(new SharedArrayBuffer(SLOTS * Float64Array.BYTES_PER_ELEMENT)),
    collectBy: new Float64Array(new SharedArrayBuffer(SLOTS * Float64Array.BYTES_PER_ELEMENT)),
    isAsked: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)),
  };
  setEnvironmentData(KEY, run);
  return run;
}
