// What a process's main thread and its watchdog share.
export const SIGNALS = ["SIGINT", "SIGTERM"] as const;
export type Signal = (typeof SIGNALS)[number];

export interface WatchdogData {
  folder: string;
  /** In shared memory, for each of `SIGNALS`: 1 once the program has listened for it. */
  handled: Uint8Array;
}

/** The key of the symbol under which `process` holds the function below. */
export const SAVE = "ts-timed.save";

/** Writes the outputs as at exit, in the middle of any JavaScript. After that, `signal` ends the process. */
export type Save = (signal?: Signal) => void;
