// A call that pauses and resumes. Each stretch between two pauses has a frame on the stack, as a synchronous call has.
import { now } from "../platform/clock.ts";
import { shared } from "../platform/shared.ts";
import { CLOCK_MS, last, MS, SELF_MS, WAIT_MS } from "./figures.ts";
import { clocks, OFF_THE_CLOCK, pop, push, stack, startAt } from "./stack.ts";

export const stretches: { innermost: Stretches | undefined } = shared("stretches", { innermost: undefined });

/** The nearest of a call and its callers that has not ended. */
export function inProgress<Call extends { hasEnded: boolean; caller: Call | undefined }>(
  call: Call | undefined,
): Call | undefined {
  let nearest = call;
  while (nearest?.hasEnded === true) nearest = nearest.caller;
  return nearest;
}

export class Stretches {
  /** Its row. */
  at = 0;
  /** Of its open frame, or 0 while it is paused. */
  depth = 0;
  hasEnded = false;
  /** The pausing call that started it, directly or through synchronous ones. */
  caller: Stretches | undefined = undefined;
  /** What was innermost when its stretch opened. */
  outer: Stretches | undefined = undefined;
  // NaN makes V8 store these as floats from the start.
  startMs: number = Number.NaN;
  selfMs: number = Number.NaN;
  longestMs: number = Number.NaN;
  /** Its stretches, and those of its ended callees. */
  busyMs: number = Number.NaN;
  /** The part of `busyMs` that ran inside its caller's stretches, which count it already. */
  nestedMs: number = Number.NaN;

  begin(at: number, caller: Stretches | undefined): void {
    this.at = at;
    this.caller = caller;
    this.selfMs = this.longestMs = this.busyMs = this.nestedMs = 0;
    this.open();
    this.startMs = startAt(this.depth) + clocks[OFF_THE_CLOCK];
  }

  open(): void {
    this.depth = push(this.at);
    this.outer = stretches.innermost;
    stretches.innermost = this;
  }

  close(): void {
    last[CLOCK_MS] = now();
    pop(this.depth);
    stack.depth = this.depth - 1;
    this.depth = 0;
    const ms = last[MS];
    this.busyMs += ms;
    this.selfMs += last[SELF_MS];
    if (ms > this.longestMs) this.longestMs = ms;
    stretches.innermost = this.outer;
    if (this.outer !== undefined) this.markNested();
  }

  /** Under `yield*` the stretch may lie inside that of a caller further up, while those between are paused. */
  markNested(): void {
    this.outer = undefined;
    let callee: Stretches = this;
    for (let caller = inProgress(this.caller); caller !== undefined; caller = inProgress(caller.caller)) {
      if (caller.depth !== 0) {
        callee.nestedMs += last[MS];
        return;
      }
      callee = caller;
    }
  }

  /** Leaves the call's times in `last`, and gives its caller the busy time that ran outside the caller's stretches. */
  end(): void {
    if (this.depth !== 0) this.close();
    else last[CLOCK_MS] = now();
    const ms = last[CLOCK_MS] - this.startMs;
    last[MS] = ms;
    last[SELF_MS] = this.selfMs;
    last[WAIT_MS] = ms > this.busyMs ? ms - this.busyMs : 0;
    this.hasEnded = true;
    // Skipping ended callers keeps a function that schedules itself for ever from holding all its earlier calls.
    this.caller = inProgress(this.caller);
    if (this.caller !== undefined && this.busyMs > this.nestedMs) this.caller.busyMs += this.busyMs - this.nestedMs;
  }
}
