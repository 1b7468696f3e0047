// How much of a run its rows cover.
import { isSampled, selfOf, sumOf } from "./figures.ts";
import type { Sum } from "./sum.ts";
import type { Row, Run } from "./types.ts";

/** The three parts add up to the run. */
export interface Account {
  timedMs: number;
  otherMs: number;
  idleMs: number;
  /** The split between `timedMs` and `otherMs` rests on an estimate. */
  isEstimate: boolean;
}

export function runSum(): Sum<Run> {
  const total: Run = { wallMs: 0, idleMs: 0 };
  function add({ wallMs, idleMs, cpuMs, cutShort }: Run): void {
    total.wallMs += wallMs;
    total.idleMs += idleMs;
    if (cpuMs !== undefined) total.cpuMs = (total.cpuMs ?? 0) + cpuMs;
    if (cutShort) total.cutShort = (total.cutShort ?? 0) + cutShort;
  }
  return { total, add };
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
