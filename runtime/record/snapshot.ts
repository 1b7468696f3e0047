// The figures of the live thread.
import type { Snapshot } from "../model/types.ts";
import { now } from "../platform/clock.ts";
import { isNodeBuild } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import { clearFigures } from "./figures.ts";
import { decideOutcomes } from "./loose-ends.ts";
import { memory, PERIOD_START } from "./memory.ts";
import { readRows } from "./read-rows.ts";
import { forgetTotals } from "./stack.ts";

interface Live {
  /** It stays unset in a browser bundle with no lines, no sampling and no tree, which is spared the code for them. */
  take?(): Snapshot;
  /** `take` has the code for all three. */
  isFull?: boolean;
  hasTree?: boolean;
  /** Brings the rows of functions that have stood down up to date. */
  settleCounts?(): void;
  /** Under `timed run`: called when recording may have been switched on or off. */
  noteSwitch?(): void;
  /** Under `timed run`: gives the snapshot with its profile. The rows keep their order. */
  addProfile?(snapshot: Snapshot): Snapshot;
}

export const live: Live = shared("live", {});

/** Each frees the blocks of a tag option or an output. They run in any order, after all figures have been cleared. */
export const resetters: (() => void)[] = shared("resetters", []);

/** The figures of this thread so far, as plain JSON: a row for each function that has finished a call. */
export function snapshot(): Snapshot {
  return live.take?.() ?? readRows(memory);
}

/** Forgets all figures and `by` values. A call in progress is counted, whole, when it ends. */
export function reset(): void {
  if (isNodeBuild) decideOutcomes();
  for (const [at, owner] of memory.owners) {
    clearFigures(at);
    owner.onReset?.();
  }
  for (const resetter of resetters) resetter();
  forgetTotals();
  memory.floats[PERIOD_START] = now();
}
