// What a process's main thread and its watchdog share.

/** The signals that end a program with no handler, and after which it still has a report. */
export const SIGNALS: string[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR2"];

/** A number in shared memory, which one thread raises and the other waits for. */
export type Counter = Int32Array;

export interface WatchdogData {
  folder: string;
  /** Goes up when the watchdog has started, and each time that it has taken a `Message`. -1 if it gets no signals. */
  taken: Counter;
  /** These go up when the main thread begins to write the figures, and when it has. */
  savesBegun: Counter;
  savesDone: Counter;
}

/** The signals that the watchdog is to listen for from now on. It first deals with any that it has had. */
export type Message = string[];

/**
 * The key of the symbol under which `process` holds the function that writes the outputs as at exit, in the middle of
 * any JavaScript. If its argument says that this is the last time, the function then waits to be killed.
 */
export const SAVE = "ts-timed.save";

export const newCounter = (): Counter => new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

/** Gives whether the counter has left `from` within the time. */
export function waitForCount(counter: Counter, from: number, mostMs: number): boolean {
  return Atomics.wait(counter, 0, from, mostMs) !== "timed-out";
}

export function count(counter: Counter, step = 1): void {
  Atomics.add(counter, 0, step);
  Atomics.notify(counter, 0);
}

/** Kept from the start, since the program may fake it. */
const now = performance.now.bind(performance);

/** Blocks the thread. The inspector still runs a session's listeners during the wait. */
export function waitUntil(isDone: () => boolean, mostMs: number): void {
  for (const deadline = now() + mostMs; !isDone() && now() < deadline; ) waitForCount(newCounter(), 0, 1);
}
