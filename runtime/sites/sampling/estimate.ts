// What a row's skipped calls are taken to have lasted. The row's own figures hold only what was measured.
import { sampleCount } from "../../model/histogram.ts";
import type { Row } from "../../model/types.ts";
import { CALLS } from "../../record/figures.ts";
import { allocate, clear, memory, release, type View } from "../../record/memory.ts";

export interface Times {
  ms: number;
  selfMs: number;
  waitMs: number;
}

/** The calls that were timed, or that a sample stands for. The rest are taken to be like the guess. */
const SETTLED_CALLS = 0;
const TOTAL = 1;
const SELF = 2;
const WAIT = 3;
/** Unlike the total, it counts each call of a recursion in full. The mean comes from it. */
const SUM = 4;
const GUESS_MS = 5;
const GUESS_SELF = 6;
const GUESS_WAIT = 7;
/** 1 once the function has called itself. From then on its outermost calls are timed, and make up the total. */
const RECURSES = 8;
const UNSETTLED_BEFORE_RECURSION = 9;

export class Estimate {
  /** Its block of `memory`. */
  readonly at: number = allocate();
  readonly rowAt: number;

  constructor(rowAt: number) {
    this.rowAt = rowAt;
    memory.sharing?.describe(this.at, { estimateFor: rowAt });
  }

  /** The calls that have ended with no figure of their own, and that no sample stands for yet. */
  unsettledCalls(): number {
    return memory.floats[this.rowAt + CALLS] - memory.floats[this.at + SETTLED_CALLS];
  }

  /** `unrecordedMs` is the time of a call that is in the row's total but not in its histogram. */
  settle(calls: number, unrecordedMs = 0): void {
    memory.floats[this.at + SETTLED_CALLS] += calls;
    memory.floats[this.at + SUM] += unrecordedMs;
  }

  credit({ ms, selfMs, waitMs }: Times, calls: number): void {
    const { floats } = memory;
    if (floats[this.at + RECURSES] === 0) floats[this.at + TOTAL] += ms * calls;
    floats[this.at + SELF] += selfMs * calls;
    floats[this.at + WAIT] += waitMs * calls;
    floats[this.at + SUM] += ms * calls;
  }

  guess({ ms, selfMs, waitMs }: Times): void {
    const { floats } = memory;
    floats[this.at + GUESS_MS] = ms;
    floats[this.at + GUESS_SELF] = selfMs;
    floats[this.at + GUESS_WAIT] = waitMs;
  }

  noteRecursion(): void {
    memory.floats[this.at + RECURSES] = 1;
    memory.floats[this.at + UNSETTLED_BEFORE_RECURSION] = this.unsettledCalls();
  }

  /** What the samples have added to the total. */
  creditedMs(): number {
    return memory.floats[this.at + TOTAL];
  }

  creditedSelfMs(): number {
    return memory.floats[this.at + SELF];
  }

  clear(): void {
    clear(this.at);
  }

  discard(): void {
    memory.sharing?.describe(this.at);
    release(this.at);
  }
}

/** What the skipped calls add to a row's figures. */
export interface Addition extends Times {
  sumMs: number;
  settledSelfMs: number;
}

export function additionTo(row: Row, at: number, { floats }: View = memory): Addition {
  const unsettled = Math.max(0, row.calls - floats[at + SETTLED_CALLS]);
  const guessedMs = floats[at + GUESS_MS] * unsettled;
  const sumMs = floats[at + SUM] + guessedMs;
  const beforeRecursionMs = floats[at + UNSETTLED_BEFORE_RECURSION] * floats[at + GUESS_SELF];
  return {
    // Calls that pause may overlap, and each of them counts in full.
    ms: row.selfMs === null ? sumMs : floats[at + TOTAL] + (floats[at + RECURSES] ? beforeRecursionMs : guessedMs),
    selfMs: floats[at + SELF] + floats[at + GUESS_SELF] * unsettled,
    waitMs: floats[at + WAIT] + floats[at + GUESS_WAIT] * unsettled,
    sumMs,
    settledSelfMs: floats[at + SELF],
  };
}

export function addToRow(row: Row, { ms, selfMs, waitMs, sumMs, settledSelfMs }: Addition): void {
  const samples = sampleCount(row.histogram);
  if (samples >= row.calls) return;
  const timedMs = row.meanMs * samples;
  row.sampling = { timedMs, settledSelfMs: (row.selfBusyMs ?? 0) + settledSelfMs };
  row.meanMs = (timedMs + sumMs) / row.calls;
  row.totalMs += ms;
  if (typeof row.busyMs !== "number") return;
  row.busyMs = Math.min(row.totalMs, row.busyMs + Math.max(0, ms - waitMs));
  row.selfBusyMs = Math.min(row.busyMs, (row.selfBusyMs ?? 0) + selfMs);
  if (row.selfMs !== null) row.selfMs = row.selfBusyMs;
}
