// The synchronous calls in progress. A frame holds what its call found on entry, and the exit works out total and
// self time from that alone. No counter has to be undone, so an exit lost to a stack overflow spoils nothing later.
import { sample } from "./histogram.ts";
import { now, registry } from "./registry.ts";
import { record, SELF, type Tally, TOTAL } from "./tally.ts";

export const clocks: Float64Array = registry.clocks;
/** Time spent in observers. Synchronous calls are timed on a clock that stands still for it. */
export const PAUSED = 0;
/** Time spent in finished timed calls, each moment counted once. What a call sees it grow by is not its own. */
export const CLAIMED = 1;

const TALLY_ID = 0;
const START = 1;
const CLAIMED_BEFORE = 2;
const TOTAL_BEFORE = 3;
const FRAME_SIZE = 4;

/** Opens a frame and returns its depth, from 1. A small integer, unlike a time, needs no allocation to hand round. */
export function push(tally: Tally): number {
  const at = registry.depth * FRAME_SIZE;
  const frames = at < registry.frames.length ? registry.frames : grow();
  frames[at + TALLY_ID] = tally.id;
  frames[at + CLAIMED_BEFORE] = clocks[CLAIMED];
  frames[at + TOTAL_BEFORE] = tally.figures[TOTAL];
  frames[at + START] = now() - clocks[PAUSED];
  return ++registry.depth;
}

function grow(): Float64Array {
  const frames = new Float64Array(registry.frames.length * 2);
  frames.set(registry.frames);
  registry.frames = frames;
  return frames;
}

/** Records the call at `depth` and closes its frame. Its time is left in `sample`. */
export function pop(tally: Tally, depth: number, ok: boolean, endMs: number): void {
  const frames = registry.frames;
  const at = (depth - 1) * FRAME_SIZE;
  const ms = endMs - clocks[PAUSED] - frames[at + START];
  sample[0] = ms;
  record(tally, ok);
  registry.depth = depth - 1;
  const selfMs = ms - (clocks[CLAIMED] - frames[at + CLAIMED_BEFORE]);
  if (selfMs > 0) tally.figures[SELF] += selfMs;
  // Both overwrite what inner calls added. That is what counts a recursion once.
  clocks[CLAIMED] = frames[at + CLAIMED_BEFORE] + ms;
  tally.figures[TOTAL] = frames[at + TOTAL_BEFORE] + ms;
}

/** Closes a frame without recording it, and returns the time that it has run. */
export function drop(depth: number, endMs: number): number {
  const at = (depth - 1) * FRAME_SIZE;
  registry.depth = depth - 1;
  return endMs - clocks[PAUSED] - registry.frames[at + START];
}

/** Tells one caller from the next. `NaN` with no call in progress. */
export function startOfInnermost(): number {
  return registry.frames[(registry.depth - 1) * FRAME_SIZE + START] ?? Number.NaN;
}

export function tallyAt(depth: number): Tally {
  return registry.tallies.get(registry.frames[(depth - 1) * FRAME_SIZE + TALLY_ID]) as Tally;
}

/** Keeps the calls in progress from bringing back totals from before a reset. */
export function forgetTotals(): void {
  for (let depth = 0; depth < registry.depth; depth++) registry.frames[depth * FRAME_SIZE + TOTAL_BEFORE] = 0;
}
