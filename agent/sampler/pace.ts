// How often V8 samples, and when its samples are collected. V8 keeps a node for each new path of callers until then, and
// the thread stands still while V8 writes the nodes out. So the number of nodes is what has to stay small.

/** What one node costs to collect and to hand over. */
const NODE_MS = 0.01;
/** The nodes that one collection aims for. */
const NODES = 3000;
const SHORTEST_WAIT_MS = 20;
const LONGEST_WAIT_MS = 5000;
export const INTERVAL_MS = { short: 1, long: 5 };
/** The long interval takes over once collecting has cost this share of the thread's time, and this much on top. */
const MOST_COST = { share: 0.04, excessMs: 25 };
/** It also takes over after this many samples of work, since more at the short interval would add little. */
const ENOUGH_SAMPLES = 5000;
/** Collections that come before they are due may take this share of the time, and this much at once. */
const EARLY = { share: 0.02, mostMs: 30 };

export interface Pace {
  intervalMs: number;
  /** The next collection is due after this time. */
  waitMs: number;
  /** What collections have lately cost over `MOST_COST.share`. */
  excessMs: number;
  /** What early collections may still cost. Below 0, the next has to wait. */
  allowanceMs: number;
  /** The samples so far that were neither idle nor of our own work. */
  workSamples: number;
}

export const FIRST_PACE: Pace = {
  intervalMs: INTERVAL_MS.short,
  waitMs: LONGEST_WAIT_MS,
  excessMs: 0,
  allowanceMs: EARLY.mostMs,
  workSamples: 0,
};

export interface Collection {
  nodes: number;
  /** The samples that were not idle. */
  samples: number;
  /** The time since the last collection, and the part of it that was our own work. */
  periodMs: number;
  ownMs: number;
}

export function nextPace(pace: Pace, { nodes, samples, periodMs, ownMs }: Collection): Pace {
  const costMs = nodes * NODE_MS;
  // Instrumenting has deep stacks too, but says nothing of the program's.
  const programShare = Math.max(0, 1 - ownMs / periodMs || 0);
  const excessMs = Math.max(0, pace.excessMs + costMs * programShare - periodMs * MOST_COST.share);
  const workSamples = pace.workSamples + samples * programShare;
  const intervalMs = excessMs > MOST_COST.excessMs || workSamples > ENOUGH_SAMPLES ? INTERVAL_MS.long : pace.intervalMs;
  const fillMs = ((periodMs * NODES) / Math.max(1, nodes)) * (intervalMs / pace.intervalMs);
  const isEarly = periodMs < pace.waitMs && nodes < NODES;
  const savedMs = Math.min(EARLY.mostMs, pace.allowanceMs + periodMs * EARLY.share);
  return {
    intervalMs,
    waitMs: Math.min(LONGEST_WAIT_MS, Math.max(SHORTEST_WAIT_MS, fillMs)),
    excessMs,
    workSamples,
    allowanceMs: savedMs - (isEarly ? costMs : 0),
  };
}

/** How long it is until an early collection is allowed. */
export function earlyWaitMs({ allowanceMs }: Pace): number {
  return Math.max(SHORTEST_WAIT_MS, -allowanceMs / EARLY.share);
}
