// The stack of timed code that is running. It has a frame for each open stretch: a synchronous call, or an async call
// or a generator between two pauses.
//
// A frame stores `clocks` and the totals as they were when it opened, and takes its times as differences. Nothing has to be
// undone at an exit, so an exit that is lost to a stack overflow spoils no later figure. A frame is known by its index
// in `frames`, because V8 passes a small integer with no allocation.
import { now } from "../platform/clock.ts";
import { shared } from "../platform/shared.ts";
import { TOTAL } from "../record/figures.ts";
import { memory } from "../record/memory.ts";
import type { Call } from "./call.ts";

// The slots of a frame.
/** The block of the call's row. */
export const FRAME_ROW = 0;
/** When the stretch began, less `OFF_THE_CLOCK` at that moment, or `NO_CLOCK`. */
export const FRAME_START = 1;
const ACCOUNTED_BEFORE = 2;
export const TOTAL_BEFORE = 3;
export const NODE_TOTAL_BEFORE = 4;
/** The block of the call's node in the caller tree, or 0. */
export const FRAME_NODE = 5;
/** The group of a skipped call of a recursive function, or 0. */
export const FRAME_GROUP = 6;
/** Set only for a skipped call with a node: the block that counts the call as a recursion, or 0. */
export const FRAME_RECURSION = 7;
export const FRAME_SIZE = 8;

/** Higher than any frame. */
export const NO_FRAME = 0x3fffffff;
/** The `FRAME_START` of a skipped call that has read no clock. */
export const NO_CLOCK: number = -Infinity;

interface Stack {
  /** The innermost frame. Frame 0 belongs to no row, and stands for an empty stack. */
  top: number;
  frames: Float64Array;
  /** The innermost open call that has an object. */
  running: Call | undefined;
  /** The lowest frame that `runningCall` may still have to give an object, or `NO_FRAME`. */
  lowestBare: number;
  isOffTheClock: boolean;
}

export const stack: Stack = shared("stack", {
  top: 0,
  frames: new Float64Array(FRAME_SIZE * 1024),
  running: undefined,
  lowestBare: NO_FRAME,
  isOffTheClock: false,
});

/** Only slots 0 and 1 are used. V8 keeps a typed array of over 64 bytes at a fixed address, which it can inline. */
export const clocks: Float64Array = shared("clocks", new Float64Array(9));
/** All time spent in sinks and outputs so far. A stretch leaves out what this has grown by. */
export const OFF_THE_CLOCK = 0;
/** All time spent in closed frames so far, each moment counted once. Its growth in a stretch is the callees' time. */
export const ACCOUNTED = 1;

function grow(): void {
  const frames = new Float64Array(stack.frames.length * 2);
  frames.set(stack.frames);
  stack.frames = frames;
}

/** Fills in the frame above the top, for the row at `at`. The frame is not on the stack until `stack.top` is set to it. */
export function nextFrame(at: number): number {
  const frame = (stack.top + FRAME_SIZE) | 0;
  if (frame === stack.frames.length) grow();
  const { frames } = stack;
  frames[frame + FRAME_ROW] = at;
  frames[(frame + ACCOUNTED_BEFORE) | 0] = clocks[ACCOUNTED];
  frames[(frame + TOTAL_BEFORE) | 0] = memory.floats[(at + TOTAL) | 0];
  frames[(frame + FRAME_NODE) | 0] = frames[(frame + FRAME_GROUP) | 0] = 0;
  return frame;
}

/** Puts the frame on the stack, and starts its clock. */
export function startFrame(frame: number): void {
  const startMs = now() - clocks[OFF_THE_CLOCK];
  stack.frames[(frame + FRAME_START) | 0] = startMs;
  stack.top = frame;
}

export function setNode(frame: number, node: number): void {
  stack.frames[(frame + FRAME_NODE) | 0] = node;
  stack.frames[(frame + NODE_TOTAL_BEFORE) | 0] = memory.floats[(node + TOTAL) | 0];
}

/** How long the frame has been open at the clock reading `nowMs`. */
export function stretchMs(frame: number, nowMs: number): number {
  return nowMs - clocks[OFF_THE_CLOCK] - stack.frames[(frame + FRAME_START) | 0];
}

/** The time of the frames that have closed inside this one. */
export function calleesMs(frame: number): number {
  return clocks[ACCOUNTED] - stack.frames[(frame + ACCOUNTED_BEFORE) | 0];
}

/** Counts a stretch of `ms` as callee time for the frames below. Gives the stretch's self time. */
export function account(frame: number, ms: number): number {
  const beforeMs = stack.frames[(frame + ACCOUNTED_BEFORE) | 0];
  const selfMs = ms - (clocks[ACCOUNTED] - beforeMs);
  clocks[ACCOUNTED] = beforeMs + ms;
  return selfMs;
}

/** Adds a call to the total at `at`, and overwrites what its inner calls have added, so that a recursion counts once. */
export function addTotalOnce(at: number, totalBeforeSlot: number, ms: number): void {
  memory.floats[(at + TOTAL) | 0] = stack.frames[totalBeforeSlot | 0] + ms;
}

/** Has the open frames count `ms` as they do a timed callee's time. */
export function keepFromSelfTime(ms: number): void {
  clocks[ACCOUNTED] += ms;
}

/** Has the open frames begin at the clock reading `sinceMs`, with no callee so far. */
export function restartFrames(sinceMs: number): void {
  for (let frame = stack.top; frame > 0; frame -= FRAME_SIZE) {
    if (stack.frames[frame + FRAME_START] !== NO_CLOCK)
      stack.frames[frame + FRAME_START] = sinceMs - clocks[OFF_THE_CLOCK];
    stack.frames[frame + ACCOUNTED_BEFORE] = clocks[ACCOUNTED];
  }
}

/** Keeps the calls in progress from bringing back totals, or using groups, from before a reset. */
export function resetFrames(): void {
  for (let frame = stack.top; frame > 0; frame -= FRAME_SIZE) {
    for (const slot of [TOTAL_BEFORE, NODE_TOTAL_BEFORE, FRAME_GROUP]) stack.frames[frame + slot] = 0;
  }
}

/** Runs the runtime's own work, or a sink's, as if on an empty stack. The time from `fromMs` on is in no open stretch. */
export function offTheClock<T>(work: () => T, fromMs: number = now()): T {
  const { top, running, lowestBare, isOffTheClock } = stack;
  const offMs = clocks[OFF_THE_CLOCK];
  const accountedMs = clocks[ACCOUNTED];
  stack.top = nextFrame(0);
  stack.running = undefined;
  stack.lowestBare = NO_FRAME;
  stack.isOffTheClock = true;
  try {
    return work();
  } finally {
    stack.top = top;
    stack.running = running;
    stack.lowestBare = lowestBare;
    stack.isOffTheClock = isOffTheClock;
    clocks[ACCOUNTED] = accountedMs;
    clocks[OFF_THE_CLOCK] = offMs + (now() - fromMs);
  }
}
