// What happens while modules load. A module goes by its file's path.
import { now, offTheClockMs } from "../../runtime/api/agent.ts";

export type Step =
  /** Node is about to find or read a module. Only before it finds one is there an `importer`. */
  | { step: "asked"; importer?: string }
  | { step: "found"; file: string; importer?: string; specifier: string }
  /** If `isMarked`, the file is an ES module that will report its own `evaluated`. */
  | { step: "read"; file: string; isMarked: boolean }
  /** `hasWaited` is for a top-level `await` or an `Atomics.wait` since the last such step. */
  | { step: "evaluated"; file: string; hasWaited: boolean };

export interface Moment {
  ms: number;
  /** All the time so far that the thread has spent on our own work. */
  ownMs: number;
}

export const thisMoment = (): Moment => ({ ms: now(), ownMs: offTheClockMs() });

/** The key of the symbol under which `process` holds the function that takes an ES module's `evaluated`. */
export const EVALUATED = "ts-timed.evaluated";
