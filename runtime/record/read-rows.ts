// Reads a snapshot's rows, and its calls in progress, from a thread's memory.
import type { Estimate, Times } from "../model/facts.ts";
import { percentiles, STEPS, sampleCount } from "../model/histogram.ts";
import type { Histogram, Note, Row, RowIdentity, Unfinished } from "../model/types.ts";
import * as figure from "./figures.ts";
import { withLines } from "./line-tables.ts";
import type { Memory } from "./memory.ts";
import type { Recorded } from "./read.ts";

/** With fewer calls than this, timing costs under 0.1 ms, and `every=auto` would skip next to none. */
const LEAST_COSTLY_CALLS = 1000;
const LARGEST_COST_SHARE = 0.1;

/** A recursion's total is written when its outermost call ends, so until then it may be less than the self time. */
export function readTimes(at: number, { floats }: Memory): Times {
  const selfMs = Math.max(0, floats[at + figure.SELF]);
  const totalMs = Math.max(selfMs, floats[at + figure.TOTAL]);
  return { totalMs, busyMs: Math.max(selfMs, totalMs - floats[at + figure.WAIT]), selfMs };
}

function readHistogram(at: number, memory: Memory): Histogram {
  const { ints } = memory;
  const histogram: Histogram = [];
  figure.pagesOf(at, memory).forEach((page, power) => {
    const carries = ints[page * 2 + figure.CARRIES];
    for (let step = 0; page && step < STEPS; step++) {
      const count = (ints[page * 2 + step] >>> 0) + (carries && ints[carries * 2 + step] * 2 ** 32);
      if (count) histogram.push([power * STEPS + step, count]);
    }
  });
  return histogram;
}

/** The blocks of the rows in which a call has ended, in the order of the snapshot's `functions`. */
export function rowBlocks({ floats, owners }: Memory): number[] {
  return [...owners].flatMap(([at, { identity }]) => (identity && floats[at + figure.CALLS] > 0 ? at : []));
}

export function readRow(at: number, recorded: Recorded, estimate: Estimate | undefined): Row {
  const { identity, isAsync } = recorded.owners.get(at) as { identity: RowIdentity; isAsync: boolean };
  const { totalMs, busyMs, selfMs } = estimate ?? readTimes(at, recorded);
  // A worker may be writing while this reads. A call is counted before it enters the histogram, so `calls` is read last.
  const histogram = readHistogram(at, recorded);
  const figures = recorded.floats.subarray(at);
  const errors = figures[figure.ERRORS];
  const calls = figures[figure.CALLS];
  const samples = sampleCount(histogram);
  const skipped = calls - samples;
  const [minMs, maxMs, timedMs] = [samples && figures[figure.MIN], figures[figure.MAX], figures[figure.SUM]];
  const sumMs = skipped > 0 && estimate?.meanMs === undefined ? totalMs : timedMs + skipped * (estimate?.meanMs ?? 0);
  const ifKnown = (ms: number): number | null => (figures[figure.PAUSES] === figure.UNMARKED_PAUSES ? null : ms);
  const notes: Note[] = figure.RECORDED_NOTES.filter((_, bit) => figures[figure.NOTE_BITS] & (1 << bit));
  if (estimate?.hasSampledCallee && !notes.includes("sampled-callee")) notes.push("sampled-callee");
  if (skipped <= 0 && calls >= LEAST_COSTLY_CALLS && calls * recorded.clockReadMs() > totalMs * LARGEST_COST_SHARE) {
    notes.push("timing-cost");
  }
  // An estimate from a cold first call alone may be far too high, and an exporter's counter could not come down from it.
  const settledMs = Math.min(ifKnown(selfMs) ?? 0, estimate?.isWarm ? Infinity : figures[figure.SELF]);
  const sampling = { timedMs, settledSelfMs: Math.max(settledMs, figures[figure.REPORTED_SELF]) };
  const row: Row = {
    ...identity,
    labels: { ...identity.labels },
    calls,
    errors,
    slow: figures[figure.SLOW],
    totalMs,
    selfMs: isAsync || figures[figure.PAUSES] ? null : selfMs,
    busyMs: ifKnown(busyMs),
    selfBusyMs: ifKnown(selfMs),
    maxBlockMs: ifKnown(figures[figure.LONGEST_STRETCH]),
    meanMs: Math.min(maxMs, Math.max(minMs, sumMs / calls)),
    minMs,
    maxMs,
    ...percentiles(histogram, minMs, maxMs),
    histogram,
    ...(notes.length > 0 && { notes }),
    ...((skipped > 0 || estimate) && { sampling }),
  };
  return withLines(row, at, recorded);
}

/** One entry for each function, however many rows `by` has given it. */
export function readUnfinished(memory: Memory): Unfinished[] {
  const unfinished = new Map<string, Unfinished>();
  for (const [at, { place, identity }] of memory.owners) {
    const calls = identity ? figure.callsInProgress(at, memory) : 0;
    const key = calls > 0 && JSON.stringify(place);
    if (key) unfinished.set(key, { ...place, calls: calls + (unfinished.get(key)?.calls ?? 0) });
  }
  return [...unfinished.values()];
}
