// The figures of one row, in a block of `memory`. A row is known by the index of that block, `at`.
import { BUCKETS, bucketOfFirst, percentiles, STEPS, sampleCount } from "../model/histogram.ts";
import type { Histogram, Note, Row, RowIdentity } from "../model/types.ts";
import { shared } from "../platform/shared.ts";
import { allocate, clear, memory, release, type View } from "./memory.ts";

export const BEGUN = 0;
export const CALLS = 1;
export const TOTAL = 2;
export const SELF = 3;
export const SUM = 4;
const MIN = 5;
const MAX = 6;
/** From here, an integer for each power of two: the block of its histogram counts, or 0 while it has none. */
const PAGES = 7;
// These stand after the pages, so that a quick call touches fewer cache lines.
export const ERRORS = 29;
export const SLOW = 30;
export const WAIT = 31;
export const LONGEST_STRETCH = 32;
/** 0 until a call has outlived its stack frame, and then `FOLLOWED` or `UNFOLLOWED`. */
export const PAUSES = 33;
export const FOLLOWED = 1;
export const UNFOLLOWED = 2;
const NOTE_BITS = 34;

/** After a page's counts: the block of their upper 32 bits, or 0. A hot function needs one within an hour. */
const CARRIES = STEPS;

const NOTES: Note[] = ["returns-promise", "returns-thenable", "sampled-callee", "untagged-promise"];

/** The call or stretch that has just ended. As arguments, its times would be allocated wherever V8 does not inline. */
export const last: Float64Array = shared("last", new Float64Array(4));
export const MS = 0;
export const SELF_MS = 1;
export const WAIT_MS = 2;
/** The latest clock reading. */
export const CLOCK_MS = 3;

const lastWords = new Int32Array(last.buffer);

export function createFigures(): number {
  const at = allocate();
  memory.floats[at + MIN] = Infinity;
  return at;
}

/** Puts a new page's block in `ints` at `slot`, and gives it. */
function addPage(slot: number): number {
  const page = allocate();
  memory.ints[slot] = page;
  return page;
}

function carry(page: number, step: number): void {
  const carries = memory.ints[page + CARRIES] || addPage(page + CARRIES);
  memory.ints[carries * 2 + step]++;
}

/** Counts the `last` call. It calls nothing once it has begun to write, so a stack overflow cannot leave half a record. */
export function record(at: number, ok: boolean): void {
  const bucket = bucketOfFirst(lastWords);
  const slot = (at + PAGES) * 2 + (bucket >> 6);
  const page = (memory.ints[slot] || addPage(slot)) * 2;
  const step = bucket & (STEPS - 1);
  const { floats, ints } = memory;
  const ms = last[MS];
  floats[at + CALLS]++;
  if (ok !== true) floats[at + ERRORS]++;
  floats[at + SUM] += ms;
  if (ms < floats[at + MIN]) floats[at + MIN] = ms;
  if (ms > floats[at + MAX]) floats[at + MAX] = ms;
  if (ints[page + step]++ === 0xffffffff) carry(page, step);
}

export function addNote(at: number, note: Note): void {
  memory.floats[at + NOTE_BITS] |= 1 << NOTES.indexOf(note);
}

export function callsInProgress(at: number, { floats }: View = memory): number {
  return floats[at + BEGUN] - floats[at + CALLS];
}

function pagesOf(at: number, { ints }: View): Uint32Array {
  return ints.slice((at + PAGES) * 2, (at + PAGES) * 2 + BUCKETS / STEPS);
}

/** Keeps only the count of calls in progress. */
export function clearFigures(at: number): void {
  const open = callsInProgress(at);
  for (const page of pagesOf(at, memory).filter(Boolean)) {
    if (memory.ints[page * 2 + CARRIES]) release(memory.ints[page * 2 + CARRIES]);
    release(page);
  }
  clear(at);
  memory.floats[at + BEGUN] = open;
  memory.floats[at + MIN] = Infinity;
}

export function readRow(identity: RowIdentity, at: number, view: View = memory): Row {
  const figures = view.floats.subarray(at);
  const { ints } = view;
  const histogram: Histogram = [];
  pagesOf(at, view).forEach((page, power) => {
    for (let step = 0; page && step < STEPS; step++) {
      const count = ints[page * 2 + step] + ints[ints[page * 2 + CARRIES] * 2 + step] * 2 ** 32;
      if (count) histogram.push([power * STEPS + step, count]);
    }
  });
  const samples = sampleCount(histogram);
  const minMs = samples && figures[MIN];
  const maxMs = figures[MAX];
  const followed = (ms: number): number | null => (figures[PAUSES] === UNFOLLOWED ? null : ms);
  const notes = NOTES.filter((_, bit) => figures[NOTE_BITS] & (1 << bit));
  return {
    ...identity,
    labels: { ...identity.labels },
    calls: figures[CALLS],
    errors: figures[ERRORS],
    slow: figures[SLOW],
    totalMs: figures[TOTAL],
    selfMs: figures[PAUSES] ? null : figures[SELF],
    busyMs: followed(Math.max(0, figures[TOTAL] - figures[WAIT])),
    selfBusyMs: followed(figures[SELF]),
    maxBlockMs: followed(figures[PAUSES] ? figures[LONGEST_STRETCH] : maxMs),
    meanMs: samples && figures[SUM] / samples,
    minMs,
    maxMs,
    ...percentiles(histogram, minMs, maxMs),
    histogram,
    ...(notes.length > 0 && { notes }),
  };
}
