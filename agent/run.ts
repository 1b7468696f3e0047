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
  /** 1 for each thread that has loaded the agent. */
  hasAgent: Int32Array;
  /** Clock readings, for each thread with a sampler: from when its samples may be collected, and by when they must be. */
  collectFrom: Float64Array;
  collectBy: Float64Array;
  /** For each worker: an `IDLE_READ`, and once that is `allowed`, the idle time that its event loop has forgotten. */
  idleReads: Int32Array;
  lostIdleMs: Float64Array;
  /** Slot 0 is 1 while the main thread has yet to run the watchdog's last request. */
  isAsked: Int32Array;
}

/** A worker's parent can read the worker's idle time. The worker has to stop its sampler first. */
export const IDLE_READ = { none: 0, wanted: 1, allowed: 2 } as const;

export function slotOf(threadId: number): number {
  return threadId % SLOTS;
}

/** The key of the symbol under which `process` holds the function that has the threads with the given ids collect. */
export const COLLECT = "ts-timed.collect";

const ints = (count: number): Int32Array => new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));
const floats = (count: number): Float64Array =>
  new Float64Array(new SharedArrayBuffer(count * Float64Array.BYTES_PER_ELEMENT));

/** A worker gets the one that its parent had. */
export function runIn(folder: string): Run {
  const run = (getEnvironmentData(KEY) as Run | undefined) ?? {
    folder,
    processKey: process.hrtime.bigint().toString(36),
    states: ints(SLOTS),
    hasAgent: ints(SLOTS),
    collectFrom: floats(SLOTS),
    collectBy: floats(SLOTS),
    idleReads: ints(SLOTS),
    lostIdleMs: floats(SLOTS),
    isAsked: ints(1),
  };
  setEnvironmentData(KEY, run);
  return run;
}
