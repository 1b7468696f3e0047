import type { Row, Snapshot } from "../model/types.ts";
import { now } from "../platform/clock.ts";
import { shared } from "../platform/shared.ts";
import { callsInProgress, clearFigures, readRow } from "./figures.ts";
import { functions, type TimedFunction } from "./functions.ts";
import { clocks, forgetTotals, PERIOD_START } from "./stack.ts";

/** A tag option or an output that has figures of its own. */
export interface Extension {
  /** `rows` holds the snapshot's rows by their blocks. */
  amend?(snapshot: Snapshot, rows: Map<number, Row>): void;
  /** Runs after the rows have been cleared. */
  reset?(): void;
}

export const extensions: Extension[] = shared("extensions", []);

function openCalls({ tallies }: TimedFunction): number {
  return tallies.reduce((open, { at }) => open + callsInProgress(at), 0);
}

/** The figures of this thread so far, as plain JSON: a row for each function that has finished a call. */
export function snapshot(): Snapshot {
  const rows = new Map<number, Row>();
  for (const { identity, at } of functions.flatMap((fn) => fn.tallies)) {
    const row = readRow(identity, at);
    if (row.calls > 0) rows.set(at, row);
  }
  const unfinished = functions.map((fn) => ({ ...fn.place, calls: openCalls(fn) })).filter(({ calls }) => calls > 0);
  const taken: Snapshot = { format: 1, functions: [...rows.values()], unfinished };
  for (const extension of extensions) extension.amend?.(taken, rows);
  return taken;
}

/** Forgets all figures. A call in progress is counted, whole, when it ends. */
export function reset(): void {
  for (const { at } of functions.flatMap((fn) => fn.tallies)) clearFigures(at);
  for (const extension of extensions) extension.reset?.();
  forgetTotals();
  clocks[PERIOD_START] = now();
}
