// The rows of a snapshot, as they were measured.
import type { Times } from "../model/facts.ts";
import { percentiles, STEPS, sampleCount } from "../model/histogram.ts";
import type { Histogram, Place, Row, RowIdentity, Snapshot, Unfinished } from "../model/types.ts";
import * as figure from "./figures.ts";
import type { Memory } from "./memory.ts";

/** A recursion's total comes with its outermost call, so until then it may be short of the self time. */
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

export function readRow(at: number, memory: Memory, { totalMs, busyMs, selfMs }: Times = readTimes(at, memory)): Row {
  const identity = memory.owners.get(at)?.identity as RowIdentity;
  // A worker may be writing while this reads. It writes the counts first, so they are read last.
  const histogram = readHistogram(at, memory);
  const figures = memory.floats.subarray(at);
  const errors = figures[figure.ERRORS];
  const samples = sampleCount(histogram);
  const minMs = samples && figures[figure.MIN];
  const maxMs = figures[figure.MAX];
  const pauses = figures[figure.PAUSES];
  const followed = (ms: number): number | null => (pauses === figure.UNFOLLOWED ? null : ms);
  const notes = figure.RECORDED_NOTES.filter((_, bit) => figures[figure.NOTE_BITS] & (1 << bit));
  return {
    ...identity,
    labels: { ...identity.labels },
    calls: figures[figure.CALLS],
    errors,
    slow: figures[figure.SLOW],
    totalMs,
    selfMs: pauses ? null : selfMs,
    busyMs: followed(busyMs),
    selfBusyMs: followed(selfMs),
    maxBlockMs: followed(figures[figure.LONGEST_STRETCH]),
    meanMs: samples && Math.min(maxMs, Math.max(minMs, figures[figure.SUM] / samples)),
    minMs,
    maxMs,
    ...percentiles(histogram, minMs, maxMs),
    histogram,
    ...(notes.length > 0 && { notes }),
  };
}

export function readRows(memory: Memory, read: typeof readRow = readRow): Snapshot {
  const functions: Row[] = [];
  const unfinished = new Map<Place, Unfinished>();
  for (const [at, { place, identity }] of memory.owners) {
    const calls = figure.callsInProgress(at, memory);
    if (identity && calls > 0) unfinished.set(place, { ...place, calls: calls + (unfinished.get(place)?.calls ?? 0) });
    if (identity && memory.floats[at + figure.CALLS]) functions.push(read(at, memory));
  }
  return { format: 1, functions, unfinished: [...unfinished.values()] };
}
