// The running figures of one row. They live in typed arrays, so that recording allocates nothing.
import { BUCKETS, bucketOf, bucketOfSample, percentiles, sample, sampleCount } from "./histogram.ts";
import { registry, type TimedFunction } from "./registry.ts";
import type { ByValue, Histogram, Note, Row, RowIdentity } from "./types.ts";

export const CALLS = 0;
const ERRORS = 1;
export const SLOW = 2;
export const TOTAL = 3;
export const SELF = 4;
const SUM = 5;
const MIN = 6;
const MAX = 7;
/** 1 once a call has outlived its stack frame, after which self time has no meaning. */
export const OVERLAPS = 8;
// Sampling: outermost calls, how many of those were timed, calls left to skip, and the last sample's self time.
export const OUTER_CALLS = 9;
export const OUTER_TIMED = 10;
export const COUNTDOWN = 11;
export const LAST_SELF = 12;
/** Added to `TOTAL`, `SELF` or `SUM`, this gives the place of what the first sample alone put there. */
export const FIRST_SAMPLE = 10;
const FIRST_NOTE = 16;
const NOTES: Note[] = ["returns-promise", "returns-thenable", "sampled-callee"];
const FIGURES = 19;

export interface Counts {
  figures: Float64Array;
  buckets: Uint32Array;
  /** A bucket's number for each time that it has wrapped past 2^32. A hot function gets there within an hour. */
  wraps: number[];
}

export interface Tally extends Counts {
  /** Its key in `registry.tallies`. */
  id: number;
  fn: TimedFunction;
  identity: RowIdentity;
}

export function viewCounts(buffer: ArrayBufferLike): Counts {
  return { figures: new Float64Array(buffer, 0, FIGURES), buckets: new Uint32Array(buffer, FIGURES * 8), wraps: [] };
}

export function createTally(fn: TimedFunction, by: ByValue): Tally {
  const { name, file, line, ordinal, unit } = fn.descriptor;
  const identity = { name, file, line, ...(ordinal && { ordinal }), labels: fn.labels, by, ...(unit && { unit }) };
  const bytes = FIGURES * 8 + BUCKETS * 4;
  const { figures, buckets } = viewCounts(registry.share?.(identity, bytes) ?? new ArrayBuffer(bytes));
  const tally = { figures, buckets, wraps: [], id: registry.nextTallyId++, fn, identity };
  figures[MIN] = Infinity;
  registry.tallies.set(tally.id, tally);
  fn.tallies.push(tally);
  return tally;
}

export function clearTally(tally: Tally): void {
  tally.figures.fill(0)[MIN] = Infinity;
  tally.buckets.fill(0);
  tally.wraps = [];
}

/** Counts a call that took `sample`. It calls nothing once it has begun to write, so a stack overflow cannot leave half a record. */
export function record(tally: Tally, ok: boolean): void {
  const bucket = bucketOfSample();
  const ms = sample[0];
  const figures = tally.figures;
  figures[CALLS]++;
  if (ok !== true) figures[ERRORS]++;
  figures[SUM] += ms;
  if (ms < figures[MIN]) figures[MIN] = ms;
  if (ms > figures[MAX]) figures[MAX] = ms;
  if (tally.buckets[bucket]++ === 0xffffffff) tally.wraps.push(bucket);
}

export function countUntimed({ figures }: Tally, ok: boolean): void {
  figures[CALLS]++;
  if (ok !== true) figures[ERRORS]++;
}

/** Called after each sample of a sampled function. */
export function keepFirstSample({ figures }: Tally): void {
  if (figures[SUM + FIRST_SAMPLE] > 0) return;
  for (const figure of figures[OVERLAPS] ? [TOTAL, SUM] : [SELF, SUM]) figures[figure + FIRST_SAMPLE] = figures[figure];
}

export function addNote(tally: Tally, note: Note): void {
  tally.figures[FIRST_NOTE + NOTES.indexOf(note)] = 1;
}

/** Reads a row, scaling a sampled function's totals up to all of its calls. */
export function readRow(identity: RowIdentity, { figures, buckets, wraps }: Counts): Row {
  const histogram: Histogram = [];
  for (let bucket = bucketOf(figures[MIN]), last = bucketOf(figures[MAX]); bucket <= last; bucket++) {
    const count = buckets[bucket] + wraps.filter((each) => each === bucket).length * 2 ** 32;
    if (count) histogram.push([bucket, count]);
  }
  const samples = sampleCount(histogram);
  const calls = figures[CALLS];
  // A first call is cold, and can take a thousand times the rest. So once there is another sample, it stands for itself.
  const estimate = (figure: number, all = calls, timed = samples): number => {
    const first = figures[figure + FIRST_SAMPLE];
    return timed > 1 ? first + (figures[figure] - first) * ((all - 1) / (timed - 1)) : figures[figure] * all;
  };
  const nests = figures[OUTER_TIMED] && !figures[OVERLAPS];
  const totalMs = nests ? estimate(TOTAL, figures[OUTER_CALLS], figures[OUTER_TIMED]) : estimate(TOTAL);
  const minMs = samples && figures[MIN];
  const notes = NOTES.filter((_, index) => figures[FIRST_NOTE + index]);
  return {
    ...identity,
    labels: { ...identity.labels },
    calls,
    errors: Math.min(calls, figures[ERRORS]), // A worker may be writing while this reads.
    slow: figures[SLOW],
    totalMs,
    selfMs: figures[OVERLAPS] ? null : Math.min(totalMs, estimate(SELF)),
    meanMs: estimate(SUM) / calls,
    minMs,
    maxMs: figures[MAX],
    ...percentiles(histogram, minMs, figures[MAX]),
    histogram,
    ...(notes.length > 0 && { notes }),
  };
}
