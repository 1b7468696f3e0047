// What has been measured of a row or a node, in a block of `memory`. `at` is always the index of such a block, and the
// constants below are its slots. A page is another block, with one power of two of a histogram. Nothing is an estimate.
import { BUCKETS, bucketOfFirst, STEPS } from "../model/histogram.ts";
import type { Note } from "../model/types.ts";
import { allocate, BLOCK_SIZE, freeBlock, type Memory, memory } from "./memory.ts";

export const BEGUN = 0;
export const CALLS = 1;
/** A skipped call adds only the time of those of its callees that read the clock. */
export const TOTAL = 2;
/** The self time includes the time of skipped callees. */
export const SELF = 3;
// `SUM`, `MIN`, `LONGEST_STRETCH`, `MAX` and the pages are of timed calls only.
export const SUM = 4;
export const MIN = 5;
/** The longest stretch is never above `MAX`. */
export const LONGEST_STRETCH = 6;
/** From this slot on, an integer for each power of two: the block of that page, or 0 while the page is empty. */
const PAGES = 7;
// The remaining slots stand after the pages, so that a quick call touches fewer cache lines.
export const ERRORS = 29;
export const SLOW = 30;
/** In a node, which has no `SLOW`: 1 for `(other)`. */
export const IS_OTHER = 30;
/** In a node or a recursion, which has no `SUM`: the caller's node. */
export const PARENT_NODE = 4;
/** In a node or a recursion, which has no `MIN`: the node itself, or for a recursion the node that is called. */
export const TIMED_NODE = 5;
export const WAIT = 31;
export const MAX = 32;
/** 0 until a call that can pause has ended. From then on, `KNOWN_PAUSES` or `UNMARKED_PAUSES`. */
export const PAUSES = 33;
export const KNOWN_PAUSES = 1;
export const UNMARKED_PAUSES = 2;
export const NOTE_BITS = 34;
/** The highest self time that a snapshot has given for the row. An exporter's counter must not fall below it. */
export const REPORTED_SELF = 35;

/** The slot after a page's counts: the block of their upper 32 bits, or 0. A hot function overflows 32 bits in an hour. */
export const CARRIES: number = STEPS;

/** The index of a note is its bit in `NOTE_BITS`. */
export const RECORDED_NOTES: Note[] = ["returns-promise", "returns-thenable", "sampled-callee"];

/** A time is written here to be read as bits. */
const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

/** Puts a new page's block in `ints` at `slot`. */
function addPage(slot: number): void {
  const page = allocate();
  memory.ints[slot] = page;
}

function carry(slot: number, step: number): void {
  const carries = memory.ints[slot] * 2 + CARRIES;
  if (memory.ints[carries] === 0) addPage(carries);
  memory.ints[memory.ints[carries] * 2 + step]++;
}

/** The rare steps of `recordCall`, kept out of that function so that V8 inlines it: a new page, or a new extreme. */
function prepare(at: number, slot: number, ms: number, stretchMs: number): void {
  if (memory.ints[slot] === 0) addPage(slot);
  const { floats } = memory;
  if (ms < floats[at + MIN]) floats[at + MIN] = ms;
  if (ms > floats[at + MAX]) floats[at + MAX] = ms;
  if (stretchMs > floats[at + LONGEST_STRETCH]) floats[at + LONGEST_STRETCH] = stretchMs;
}

/**
 * Counts a call that has ended, and puts it in the histogram. Nothing is called between the counts, so a stack overflow
 * cannot leave half a record. On the hot path, `| 0` spares V8 a check for overflow at each index.
 */
export function recordCall(at: number, ms: number, stretchMs: number, ok: boolean): void {
  float[0] = ms;
  const bucket = bucketOfFirst(words);
  const slot = ((at << 1) + (bucket >> 6) + PAGES * 2) | 0;
  let { floats } = memory;
  const isLongest = stretchMs > floats[(at + LONGEST_STRETCH) | 0] || (ms > stretchMs && ms > floats[at + MAX]);
  if (isLongest || ms < floats[(at + MIN) | 0] || memory.ints[slot] === 0) {
    prepare(at, slot, ms, stretchMs);
    floats = memory.floats;
  }
  const { ints } = memory;
  floats[(at + CALLS) | 0]++;
  floats[(at + SUM) | 0] += ms;
  if (ok !== true) floats[at + ERRORS]++;
  if (ints[((ints[slot] << 1) + (bucket & (STEPS - 1))) | 0]++ === -1) carry(slot, bucket % STEPS);
}

/** Counts a call that has ended, and leaves the histogram as it is. */
export function countCall(at: number, ok: boolean): void {
  memory.floats[(at + CALLS) | 0]++;
  if (ok !== true) memory.floats[at + ERRORS]++;
}

export function addNote(at: number, note: Note): void {
  memory.floats[at + NOTE_BITS] |= 1 << RECORDED_NOTES.indexOf(note);
}

export function callsInProgress(at: number, { floats }: Memory = memory): number {
  return floats[at + BEGUN] - floats[at + CALLS];
}

export function pagesOf(at: number, { ints }: Memory): Int32Array {
  return ints.slice((at + PAGES) * 2, (at + PAGES) * 2 + BUCKETS / STEPS);
}

/** Sets all figures to zero, except the count of calls in progress. */
export function clearFigures(at: number): void {
  const open = callsInProgress(at);
  for (const page of pagesOf(at, memory).filter(Boolean)) {
    if (memory.ints[page * 2 + CARRIES]) freeBlock(memory.ints[page * 2 + CARRIES]);
    freeBlock(page);
  }
  memory.floats.fill(0, at, at + BLOCK_SIZE);
  memory.floats[at + BEGUN] = open;
  memory.floats[at + MIN] = Infinity;
}
