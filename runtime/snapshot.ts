import { now, registry, type TimedFunction } from "./registry.ts";
import { forgetTotals } from "./stack.ts";
import { CALLS, clearTally, readRow } from "./tally.ts";
import type { Snapshot } from "./types.ts";

/** The figures of this thread so far, as plain JSON: a row for each function that has finished a call. */
export function snapshot(): Snapshot {
  const called = [...registry.tallies.values()].filter((tally) => tally.figures[CALLS] > 0);
  return { format: 1, functions: called.map((tally) => readRow(tally.identity, tally)) };
}

export function callsInProgress(fn: TimedFunction): number {
  return fn.tallies.reduce((open, tally) => open - tally.figures[CALLS], fn.carried + fn.started);
}

/** Forgets all figures. A call in progress is counted, whole, when it ends. */
export function reset(): void {
  for (const fn of registry.functions) {
    fn.carried = callsInProgress(fn);
    fn.started = 0;
    fn.tallies.forEach(clearTally);
    if (fn.carried === 0) fn.forgetValues?.();
  }
  forgetTotals();
  registry.resetAtMs = now();
}
