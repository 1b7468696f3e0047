// The open stretches: synchronous calls, and async calls and generators between two pauses. A frame holds what it found
// on entry, and its times are worked out from that alone. No counter has to be undone, so an exit that is lost to a
// stack overflow spoils nothing later. A frame is known by its index in `frames`: a small integer, unlike a time, needs
// no allocation to hand round.
import { now } from "../platform/clock.ts";
import { shared } from "../platform/shared.ts";
import type { Call } from "./call.ts";
import { TOTAL } from "./figures.ts";
import { memory } from "./memory.ts";

export const FRAME_ROW = 0;
export const FRAME_START = 1;
export const ACCOUNTED_BEFORE = 2;
export const TOTAL_BEFORE = 3;
export const NODE_TOTAL_BEFORE = 4;
// Whatever sets one of these three clears it at the end, so that other calls need not.
/** In the caller tree. */
export const FRAME_NODE = 5;
/** Only in a sampled recursion: the group of a skipped call, or what `holders.ts` says. */
export const FRAME_GROUP = 6;
/** Only for a skipped call with no object: the block that counts it as a recursion in the caller tree. */
export const FRAME_RECURSION = 7;
export const FRAME_SIZE = 8;

/** Higher than any frame. */
export const NO_FRAME = 0x3fffffff;

interface Stack {
  /** Frame 0 belongs to no row, and stands for an empty stack. */
  top: number;
  frames: Float64Array;
  /** The innermost open call that has an object. */
  running: Call | undefined;
  /** The lowest frame whose call may yet pause, and has no object so far. */
  firstUnpaused: number;
  isOffTheClock: boolean;
}

export const stack: Stack = shared("stack", {
  top: 0,
  frames: new Float64Array(FRAME_SIZE * 1024),
  running: undefined,
  firstUnpaused: NO_FRAME,
  isOffTheClock: false,
});

/** It has two numbers. With more than eight it lies outside the heap, and V8 compiles its address into the hot path. */
export const clocks: Float64Array = shared("clocks", new Float64Array(9));
/** Time spent in sinks and outputs. Stretches are timed on a clock that stands still for it. */
export const OFF_THE_CLOCK = 0;
/** Time spent in closed frames, each moment counted once. What a frame sees it grow by is its callees' time. */
export const ACCOUNTED = 1;

function grow(): void {
  const frames = new Float64Array(stack.frames.length * 2);
  frames.set(stack.frames);
  stack.frames = frames;
}

/** Fills in the frame above the top. It is not on the stack until `stack.top` is set to it. */
export function nextFrame(at: number): number {
  const frame = (stack.top + FRAME_SIZE) | 0;
  if (frame === stack.frames.length) grow();
  const { frames } = stack;
  frames[frame + FRAME_ROW] = at;
  frames[(frame + ACCOUNTED_BEFORE) | 0] = clocks[ACCOUNTED];
  frames[(frame + TOTAL_BEFORE) | 0] = memory.floats[(at + TOTAL) | 0];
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

/** The time of the clocked frames that have closed inside this one. */
export function calleesMs(frame: number): number {
  return clocks[ACCOUNTED] - stack.frames[(frame + ACCOUNTED_BEFORE) | 0];
}

/** Overwrites what inner calls have added to the total, so that a recursion counts once. */
export function addTotalOnce(at: number, totalBeforeSlot: number, ms: number): void {
  memory.floats[(at + TOTAL) | 0] = stack.frames[totalBeforeSlot] + ms;
}

/** Keeps the calls in progress from bringing back totals from before a reset. */
export function forgetTotals(): void {
  for (let frame = stack.top; frame > 0; frame -= FRAME_SIZE) {
    stack.frames[frame + TOTAL_BEFORE] = stack.frames[frame + NODE_TOTAL_BEFORE] = 0;
  }
}

/** Runs the runtime's own work, or a sink's, as if on an empty stack, and charges it to no open stretch. */
export function offTheClock<T>(work: () => T, fromMs: number = now()): T {
  const { top, running, firstUnpaused, isOffTheClock } = stack;
  const offMs = clocks[OFF_THE_CLOCK];
  const accountedMs = clocks[ACCOUNTED];
  stack.top = nextFrame(0);
  stack.running = undefined;
  stack.firstUnpaused = NO_FRAME;
  stack.isOffTheClock = true;
  try {
    return work();
  } finally {
    stack.top = top;
    stack.running = running;
    stack.firstUnpaused = firstUnpaused;
    stack.isOffTheClock = isOffTheClock;
    clocks[ACCOUNTED] = accountedMs;
    clocks[OFF_THE_CLOCK] = offMs + (now() - fromMs);
  }
}
