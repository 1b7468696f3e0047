// A call of a function that pauses, which nobody observes or samples and whose statements are not timed. Nearly every
// stretch of one begins on an empty stack. For those it does what `Call` does, with the frame known and no method to
// override, which takes a sixth off the cost: V8 inlines only some of `Call`'s small steps, and allocates their times.
import { now } from "../platform/clock.ts";
import { Call } from "./call.ts";
import { FOLLOWED, PAUSES, recordCall, SELF, TOTAL, WAIT } from "./figures.ts";
import { addLinesToRow, beginPause } from "./lines.ts";
import { memory } from "./memory.ts";
import { printCall } from "./printers.ts";
import * as slots from "./stack.ts";
import { clocks, stack } from "./stack.ts";

const LOWEST = slots.FRAME_SIZE;

export class QuickCall extends Call {
  override resume(value?: unknown): unknown {
    if (stack.top !== 0) return super.resume(value);
    const nowMs = now();
    const { frames } = stack;
    frames[LOWEST + slots.FRAME_ROW] = this.tally.at;
    frames[LOWEST + slots.ACCOUNTED_BEFORE] = clocks[slots.ACCOUNTED];
    frames[LOWEST + slots.FRAME_START] = nowMs - clocks[slots.OFF_THE_CLOCK];
    stack.top = this.frame = LOWEST;
    stack.running = this;
    if (this.figures !== undefined) this.figures[this.pauseAt] += nowMs;
    this.pauseAt = 0;
    return value;
  }

  override pause(value?: unknown, spot?: number): unknown {
    if (this.frame !== LOWEST || stack.top !== LOWEST) return super.pause(value, spot);
    const nowMs = now();
    this.measureLowest(nowMs);
    if (spot !== undefined) beginPause(this, spot, nowMs);
    stack.top = this.frame = 0;
    stack.running = undefined;
    return value;
  }

  measureLowest(nowMs: number): void {
    const ms = nowMs - clocks[slots.OFF_THE_CLOCK] - stack.frames[LOWEST + slots.FRAME_START];
    const accountedMs = stack.frames[LOWEST + slots.ACCOUNTED_BEFORE];
    this.selfMs += ms - (clocks[slots.ACCOUNTED] - accountedMs);
    clocks[slots.ACCOUNTED] = accountedMs + ms;
    this.busyMs += ms;
    if (ms > this.longestMs) this.longestMs = ms;
  }

  override end(ok: boolean, value?: unknown, isLost?: boolean): void {
    if (this.frame !== LOWEST || stack.top !== LOWEST || isLost === true) {
      super.end(ok, value, isLost);
      return;
    }
    const endMs = now();
    this.measureLowest(endMs);
    const { tally, busyMs } = this;
    const { at } = tally;
    const ms = Math.max(busyMs, endMs - this.startMs - this.loadMs);
    recordCall(at, ms, this.longestMs, ok);
    this.hasEnded = true;
    if (this.figures !== undefined) addLinesToRow(this, this.figures, endMs);
    const { floats } = memory;
    floats[(at + SELF) | 0] += this.selfMs;
    floats[(at + TOTAL) | 0] += ms;
    floats[(at + WAIT) | 0] += ms - busyMs;
    floats[(at + PAUSES) | 0] = FOLLOWED;
    stack.top = this.frame = 0;
    stack.running = undefined;
    if (ms > tally.printsOverMs) printCall(tally, ms, ok);
    if (this.caller !== undefined) this.creditCaller();
  }
}
