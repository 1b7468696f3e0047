// What a process's main thread and its watchdog share.

/** The signals that end a program with no handler, and after which it still has a report. */
export const SIGNALS: string[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR2"];

export interface WatchdogData {
  folder: string;
  /** In shared memory. */
  counters: Int32Array;
}

/** Goes up when the watchdog has started, and each time that it has taken a `Message`. -1 if it hears no signals. */
export const TAKEN = 0;
/** These go up when the main thread begins to write the figures, and when it has. */
export const SAVES_BEGUN = 1;
export const SAVES_DONE = 2;

/** The signals that the watchdog is to listen for from now on. It first deals with any that it has had. */
export type Message = string[];

/** The key of the symbol under which `process` holds the function below. */
export const SAVE = "ts-timed.save";

/** Writes the outputs as at exit, in the middle of any JavaScript. After the last time, it waits to be killed. */
export type Save = (isLast: boolean) => void;

/** Gives whether the counter has left `from` within the time. */
export function waitForCount(counters: Int32Array, index: number, from: number, mostMs: number): boolean {
  return Atomics.wait(counters, index, from, mostMs) !== "timed-out";
}

export function count(counters: Int32Array, index: number, step = 1): void {
  Atomics.add(counters, index, step);
  Atomics.notify(counters, index);
}

/** Kept from the start, since the program may fake it. */
const now = performance.now.bind(performance);

/** Blocks the thread. The inspector still runs a session's listeners during the wait. */
export function waitUntil(isDone: () => boolean, mostMs: number): void {
  for (const deadline = now() + mostMs; !isDone() && now() < deadline; ) block(1);
}

export function block(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}
