// How much of a run its rows cover.
import { isSampled, selfOf, sumOf } from "./figures.ts";
import type { Row, Run } from "./types.ts";

/** The three parts add up to the run. */
export interface Account {
  timedMs: number;
  otherMs: number;
  idleMs: number;
  /** The line between the first two rests on an estimate. */
  isEstimate: boolean;
}

/** A sum that lacked one run would be set beside rows that include it, so then there is none. */
export function mergeRuns(all: (Run | undefined)[]): Run | undefined {
  const runs = all.filter((run) => run !== undefined);
  if (runs.length === 0 || runs.length < all.length) return undefined;
  const sum = (field: keyof Run): number => sumOf(runs, (run) => run[field] ?? 0);
  const hasCpu = runs.some((run) => run.cpuMs !== undefined);
  return { wallMs: sum("wallMs"), idleMs: sum("idleMs"), ...(hasCpu && { cpuMs: sum("cpuMs") }) };
}

export function workOf({ wallMs, idleMs }: Run): number {
  return Math.max(0, wallMs - idleMs);
}

/** A call that spans a reset is counted whole, so the rows may hold more than the run did. */
export function accountOf(run: Run, rows: Row[]): Account {
  const timedMs = Math.min(workOf(run), sumOf(rows, selfOf));
  return {
    timedMs,
    otherMs: workOf(run) - timedMs,
    idleMs: run.wallMs - workOf(run),
    isEstimate: rows.some(isSampled),
  };
}
