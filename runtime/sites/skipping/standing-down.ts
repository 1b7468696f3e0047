// When a hot, untagged function stands down, which means that nearly all its calls are only counted, and how often it
// is timed after that.
import { catchUp } from "../../calls/attach.ts";
import type { Place } from "../../model/types.ts";
import { shared } from "../../platform/shared.ts";
import { random } from "./random.ts";

/** A function is judged after each so many timed calls. */
export const WINDOW_CALLS = 32;
/** A timed call costs about 2 us with the tree, so a thread that keeps to this rate loses about 2%. */
const CALLS_PER_MS = 10;
/** The calls that a thread may make above that rate, so that a small program is timed whole. */
const MOST_SAVED_CALLS = 10_000;
/** Timing adds about 1% to a call that takes longer. */
const SHORT_MS = 0.1;
/** The mean gap between timed calls grows with the count of calls, up to a limit. */
const GAP_SHARE = 1 / 4;
const LARGEST_MEAN_GAP = 4096;

/** How many more calls the thread's untagged functions may have timed. */
export interface Allowance {
  calls: number;
  atMs: number;
}

export const FIRST_ALLOWANCE: Allowance = { calls: MOST_SAVED_CALLS, atMs: 0 };

export const standingDown: {
  /** The functions that have stood down. Absent while there is no profile to give their times, so that none may. */
  functions?: Set<Place>;
  longestGap?: number;
  allowance: Allowance;
} = shared("standing-down", { allowance: FIRST_ALLOWANCE });

/** Called once a profile has started. Gives the functions that have stood down, which the runtime keeps up to date. */
export function allowStandingDown(): Set<Place> {
  standingDown.functions ??= new Set();
  return standingDown.functions;
}

/** Called once the profile has stopped. From its next call on, each untagged function is at `every=auto`. */
export function endStandingDown(): void {
  standingDown.functions = undefined;
  catchUp();
}

/** Times each function that has stood down at least once in so many calls. `undefined` restores the usual gaps. */
export function limitGaps(calls: number | undefined): void {
  standingDown.longestGap = calls;
}

/** The allowance that is left after one function's window of timed calls, which ended at `nowMs`. */
export function spend({ calls, atMs }: Allowance, nowMs: number): Allowance {
  const saved = Math.min(MOST_SAVED_CALLS, calls + (nowMs - atMs) * CALLS_PER_MS);
  return { calls: Math.max(0, saved - WINDOW_CALLS), atMs: nowMs };
}

/** `timedMs` counts each call of a recursion in full, so the time that the window lasted is a second bound. */
export function isHot(left: Allowance, timedMs: number, windowMs: number): boolean {
  return left.calls === 0 && Math.min(timedMs, windowMs) < WINDOW_CALLS * SHORT_MS;
}

/** How many calls are only counted before the next timed one. A fixed gap could fall in step with a loop. */
export function gapAfter(calls: number, most: number = 2 * LARGEST_MEAN_GAP): number {
  return Math.floor(random() * Math.min(most, 2 * calls * GAP_SHARE));
}
