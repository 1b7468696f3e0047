// What the main thread and its watchdog share. The watchdog is a thread of ours that takes the process's signals. A
// listener in the main thread would change what the program sees, and would not run during a long loop.
import { RELEASE } from "../../../model/release.ts";
import type { SharedThread } from "../../../record/copy.ts";

// The slots of `control`.
/** 0 while the watchdog starts, and then `LISTENING` or `FAILED`. */
export const STATE = 0;
export const LISTENING = 1;
export const FAILED = 2;
/** A bit for each of `SIGNALS` that the program does not handle, or `LET_GO` once the watchdog is to take no signal. */
export const UNHANDLED = 1;
export const LET_GO = -1;
/** Goes up each time that the watchdog has done what a `Request` asks. */
export const REQUESTS_DONE = 2;
/** Who is writing the last outputs. Only one thread may. */
export const WRITER = 3;
export const NOBODY = 0;
export const MAIN_THREAD = 1;
/** The watchdog writes, or is about to end the process. The main thread is to run no further. */
export const WATCHDOG = 2;
export const SLOTS = 4;

export interface WatchdogData {
  control: Int32Array;
}

/**
 * The main thread posts each thread's buffers. With `check`, it has the watchdog deal with the signals so far, and then
 * read `UNHANDLED` again. With `listen-again`, the watchdog also takes SIGINT back from a handler of Node's.
 */
export type ToWatchdog = SharedThread | Request;
export type Request = "check" | "listen-again";

/** The key of the symbol under which `process` holds the function that writes the last outputs before a signal ends it. */
export const ON_SIGNAL = `ts-timed.signal@${RELEASE}`;

export function setSlot(control: Int32Array, slot: number, value: number): void {
  Atomics.store(control, slot, value);
  Atomics.notify(control, slot);
}
