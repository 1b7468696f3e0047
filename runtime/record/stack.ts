// The open stretches: synchronous calls, and async calls and generators between two pauses. A frame holds what it found
// on entry, and its times are worked out from that alone. No counter has to be undone, so an exit that is lost to a
// stack overflow spoils nothing later.
import { now } from "../platform/clock.ts";
import { shared } from "../platform/shared.ts";
import { CLOCK_MS, last, MS, record, SELF, SELF_MS, TOTAL } from "./figures.ts";
import { memory } from "./memory.ts";

interface Stack {
  depth: number;
  frames: Float64Array;
  isOffTheClock: boolean;
  /** Ends a call that has lost its exit in another way than by an overflow, if the innermost is one. */
  closeLost?(): boolean;
}

export const stack: Stack = shared("stack", {
  depth: 0,
  frames: new Float64Array(256),
  isOffTheClock: false,
});

export const clocks: Float64Array = shared("clocks", new Float64Array(3));
/** Time spent in sinks and outputs. Stretches are timed on a clock that stands still for it. */
export const OFF_THE_CLOCK = 0;
/** Time spent in closed frames, each moment counted once. What a frame sees it grow by is its callees' time. */
export const ACCOUNTED = 1;
/** The clock reading at which the figures began: at the last reset, or at load. */
export const PERIOD_START = 2;

const ROW = 0;
const START = 1;
const ACCOUNTED_BEFORE = 2;
const TOTAL_BEFORE = 3;
const FRAME_SIZE = 4;

function grow(): Float64Array {
  const frames = new Float64Array(stack.frames.length * 2);
  frames.set(stack.frames);
  stack.frames = frames;
  return frames;
}

/** Opens a frame and returns its depth, from 1. A small integer, unlike a time, needs no allocation to hand round. */
export function push(at: number): number {
  const frame = stack.depth * FRAME_SIZE;
  const frames = frame < stack.frames.length ? stack.frames : grow();
  frames[frame + ROW] = at;
  frames[frame + ACCOUNTED_BEFORE] = clocks[ACCOUNTED];
  frames[frame + TOTAL_BEFORE] = memory.floats[at + TOTAL];
  frames[frame + START] = now() - clocks[OFF_THE_CLOCK];
  return ++stack.depth;
}

/** Closes the frame at `depth`, at the clock reading in `last`, and leaves its time and self time there. */
export function pop(depth: number): void {
  // The exits of these calls found no room on the stack, so each of them threw that overflow.
  while (stack.depth > depth) popLost();
  const frames = stack.frames;
  const frame = (depth - 1) * FRAME_SIZE;
  const ms = last[CLOCK_MS] - clocks[OFF_THE_CLOCK] - frames[frame + START];
  const accountedMs = frames[frame + ACCOUNTED_BEFORE];
  const selfMs = ms - (clocks[ACCOUNTED] - accountedMs);
  last[MS] = ms;
  last[SELF_MS] = Math.max(selfMs, 0);
  clocks[ACCOUNTED] = accountedMs + ms;
}

function popLost(): void {
  if (!stack.closeLost?.()) endCall(rowAt(stack.depth), stack.depth, false);
}

/** Adds the times of the frame that `pop` has closed. The total overwrites inner calls', so a recursion counts once. */
export function addTimes(at: number, depth: number): void {
  const floats = memory.floats;
  floats[at + SELF] += last[SELF_MS];
  floats[at + TOTAL] = stack.frames[(depth - 1) * FRAME_SIZE + TOTAL_BEFORE] + last[MS];
}

/** Records a synchronous call. Its frame goes last, so that a stack overflow on the way leaves it to its caller. */
export function endCall(at: number, depth: number, ok: boolean): void {
  pop(depth);
  addTimes(at, depth);
  record(at, ok);
  stack.depth = depth - 1;
}

export function rowAt(depth: number): number {
  return stack.frames[(depth - 1) * FRAME_SIZE + ROW];
}

/** On the clock that stands still for sinks. */
export function startAt(depth: number): number {
  return stack.frames[(depth - 1) * FRAME_SIZE + START];
}

/** Keeps the calls in progress from bringing back totals from before a reset. */
export function forgetTotals(): void {
  for (let depth = 0; depth < stack.depth; depth++) stack.frames[depth * FRAME_SIZE + TOTAL_BEFORE] = 0;
}

/** Runs the runtime's own work, or a sink's, without charging it to any open stretch. */
export function offTheClock<T>(work: () => T, fromMs: number = now()): T {
  const { isOffTheClock } = stack;
  const offMs = clocks[OFF_THE_CLOCK];
  const accountedMs = clocks[ACCOUNTED];
  stack.isOffTheClock = true;
  try {
    return work();
  } finally {
    stack.isOffTheClock = isOffTheClock;
    clocks[ACCOUNTED] = accountedMs;
    clocks[OFF_THE_CLOCK] = offMs + (now() - fromMs);
  }
}
